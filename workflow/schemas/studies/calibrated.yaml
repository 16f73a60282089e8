# Our own study. docs/studies/calibrated.md says how the defaults were chosen.
type: object
additionalProperties: false
properties:
  channels: {$ref: common.yaml#channels, default: all}
  preprocess: {$ref: common.yaml#preprocess}
  ica: {$ref: common.yaml#ica}
  epochs: {$ref: common.yaml#epochs}
  evaluation: {$ref: common.yaml#evaluation}
  features:
    type: object
    additionalProperties: false
    default: {}
    properties:
      window: {type: number, minimum: 1, default: 10}
      step: {type: number, minimum: 0.1, default: 2}
      segment: {type: number, minimum: 0.25, default: 2}
      bands:
        type: array
        minItems: 1
        uniqueItems: true
        items:
          description: a lower and an upper edge in Hz, such as [8, 13]
          type: array
          minItems: 2
          maxItems: 2
          items: {type: number, exclusiveMinimum: 0}
        default: [[1, 4], [4, 8], [8, 13], [13, 20], [20, 30], [30, 45]]
  model:
    type: object
    additionalProperties: false
    default: {}
    properties:
      calibration: {type: number, minimum: 1, default: 30}
      shrinkage: {type: number, minimum: 0.0001, maximum: 1, default: 0.05}
      c:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: number, exclusiveMinimum: 0}
        default: [1, 10, 30, 100, 300, 1000]
      inner_folds: {type: integer, minimum: 2, default: 5}
