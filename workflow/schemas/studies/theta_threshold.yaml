# The defaults are the paper's settings.
type: object
additionalProperties: false
properties:
  channels: {$ref: common.yaml#channels, default: [AF7]}
  preprocess: {$ref: common.yaml#preprocess}
  ica: {$ref: common.yaml#ica}
  epochs: {$ref: common.yaml#epochs}
  evaluation: {$ref: common.yaml#evaluation}
  features:
    type: object
    additionalProperties: false
    default: {}
    properties:
      window: {type: number, minimum: 0.5, default: 5}
      band:
        description: "a low and a high frequency, such as [4, 8]"
        type: array
        minItems: 2
        maxItems: 2
        items: {type: number, exclusiveMinimum: 0}
        default: [4, 8]
  model:
    type: object
    additionalProperties: false
    default: {}
    properties:
      closed_state: {type: [string, "null"], default: null}
      baseline: {type: number, exclusiveMinimum: 0, default: 30}
      factor: {type: number, exclusiveMinimum: 0, default: 1.1}
      factors:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: number, exclusiveMinimum: 0}
        default: [0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.75, 2.0]
      conditions:
        type: object
        default: {}
        propertyNames: {$ref: common.yaml#label}
        additionalProperties:
          type: object
          additionalProperties: false
          minProperties: 1
          properties:
            task: {$ref: common.yaml#names}
            run: {$ref: common.yaml#names}
  window_sizes:
    type: array
    minItems: 1
    uniqueItems: true
    items: {type: number, minimum: 0.5}
    default: [2, 3, 4, 5, 6, 7, 8, 9, 10]
