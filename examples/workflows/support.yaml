description: Answer a customer from the handbook, and refund an order if a team lead agrees
input_schema:
  type: object
  required: [question]
  properties:
    question: { type: string }
steps:
  reply:
    agent:
      max_turns: 8
      call:
        model: openai/gpt-4o-mini
        max_tokens: 500
        messages:
          - role: system
            content: You answer a shop's customers. Follow the handbook, and look an order up before you refund it.
          - role: user
            content: '{{input.question}}'
      tools:
        handbook:
          description: Searches the shop's handbook
          parameters: { type: object, required: [question], properties: { question: { type: string } } }
          search: { collection: handbook, query: '{{args.question}}', limit: 3 }
        order:
          description: Looks up an order
          parameters: { type: object, required: [number], properties: { number: { type: integer } } }
          http: { service: shop, path: '/orders/{{args.number}}' }
        refund:
          description: Pays money back for an order
          parameters:
            type: object
            additionalProperties: false
            required: [order, amount_usd, reason]
            properties:
              order: { type: integer }
              amount_usd: { type: number, exclusiveMinimum: 0 }
              reason: { type: string }
          approve:
            reviewers: [lead@example.com]
            message: 'Refund {{args.amount_usd}} dollars for order {{args.order}}? {{args.reason}}'
          http: { service: shop, path: /refunds, body: { $expr: args } }
output: steps.reply.text
