description: Draft a text, and have it criticised and improved until it passes
steps:
  draft:
    call:
      model: openai/gpt-4o-mini
      max_tokens: 400
      messages:
        - role: user
          content: 'Write a short text for this brief: {{input.brief}}'
  review:
    repeat: { until: previous.json.passes, max: 4 }
    call:
      model: openai/gpt-4o
      max_tokens: 800
      messages:
        - role: system
          content: Criticise the text. If it meets the brief, pass it unchanged. If not, fail it and rewrite it.
        - role: user
          content: "Brief: {{input.brief}}\n\nText: {{round == 0 ? steps.draft.text : previous.json.text}}"
      response_format:
        type: json_schema
        json_schema:
          name: review
          strict: true
          schema:
            type: object
            additionalProperties: false
            required: [critique, passes, text]
            properties:
              critique: { type: string }
              passes: { type: boolean }
              text: { type: string }
output: steps.review.json
