description: Classify reviews, and ask a person about the doubtful ones
steps:
  labels:
    for_each: input.reviews
    max_items: 1000
    call:
      model: openai/gpt-4o-mini
      max_tokens: 20
      messages:
        - role: user
          content: 'Is this review good or bad? Say unsure if in doubt. {{item}}'
      response_format:
        type: json_schema
        json_schema:
          name: label
          strict: true
          schema:
            type: object
            additionalProperties: false
            required: [label]
            properties:
              label: { enum: [unsure, good, bad] }
  doubtful:
    value: range(size(input.reviews)).filter(i, steps.labels[i].json.label == 'unsure')
  decisions:
    for_each: steps.doubtful
    max_items: 1000
    wait:
      message: 'Is this review good or bad? {{input.reviews[item]}}'
      schema:
        type: object
        required: [label]
        properties:
          label: { enum: [good, bad] }
output: |
  range(size(input.reviews)).filter(i, !(i in steps.doubtful))
    .map(i, dyn({'review': input.reviews[i], 'label': steps.labels[i].json.label}))
  + range(size(steps.doubtful))
    .map(d, dyn({'review': input.reviews[steps.doubtful[d]], 'label': steps.decisions[d].label}))
