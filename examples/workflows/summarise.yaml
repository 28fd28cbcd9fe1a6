description: Summarise a long text in parts
input_schema:
  type: object
  required: [text]
  properties:
    text: { type: string }
steps:
  parts:
    for_each: chunks(input.text, 4000)
    max_items: 200
    call:
      model: openai/gpt-4o-mini
      max_tokens: 200
      messages:
        - role: user
          content: "Summarise part {{index + 1}} of a longer text:\n\n{{item}}"
  summary:
    call:
      model: openai/gpt-4o-mini
      max_tokens: 600
      messages:
        - role: user
          content: "Combine these summaries into one:\n\n{{steps.parts.map(part, part.text).join('\\n\\n')}}"
output: steps.summary.text
