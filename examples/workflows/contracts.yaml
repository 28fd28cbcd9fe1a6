description: Read contracts, check each against its supplier's limit, and have the doubtful ones reviewed
steps:
  terms:
    for_each: input.contracts
    max_items: 200
    call:
      model: openai/gpt-4o-mini
      max_tokens: 100
      messages:
        - role: user
          content:
            - { type: text, text: 'Who is the supplier in {{item.name}}, and what is the contract worth in all?' }
            - { type: file, file: { file_id: '{{item.file_id}}' } }
      response_format:
        type: json_schema
        json_schema:
          name: terms
          strict: true
          schema:
            type: object
            additionalProperties: false
            required: [supplier, value_usd]
            properties:
              supplier: { type: string }
              value_usd: { type: number }
  suppliers:
    for_each: steps.terms
    max_items: 200
    http:
      service: shop
      path: /suppliers
      query: { name: '{{item.json.supplier}}' }
      accept_status: [404]
  checks:
    for_each: steps.terms
    max_items: 200
    value:
      file: '{{input.contracts[index].name}}'
      supplier: '{{item.json.supplier}}'
      value_usd: { $expr: item.json.value_usd }
      finding:
        $expr: >
          steps.suppliers[index].status == 404 ? 'unknown supplier'
          : item.json.value_usd > steps.suppliers[index].json.limit_usd ? 'over the limit' : 'in order'
  reviews:
    for_each: steps.checks
    max_items: 200
    if: item.finding != 'in order'
    wait:
      reviewers: [lead@example.com]
      message: '{{item.file}} with {{item.supplier}}, for {{item.value_usd}} dollars: {{item.finding}}. May it be signed?'
      schema:
        type: object
        required: [approved]
        properties:
          approved: { type: boolean }
  rows:
    for_each: steps.checks
    max_items: 200
    value:
      file: '{{item.file}}'
      supplier: '{{item.supplier}}'
      value_usd: { $expr: item.value_usd }
      finding: '{{item.finding}}'
      may_be_signed: { $expr: 'steps.reviews[index] == null || steps.reviews[index].approved' }
output: steps.rows.sortBy(row, -row.value_usd)
