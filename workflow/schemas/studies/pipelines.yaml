# The user's own estimators, or two baselines. See docs/studies/pipelines.md.
type: object
additionalProperties: false
properties:
  channels: {$ref: common.yaml#channels, default: all}
  preprocess: {$ref: common.yaml#preprocess, default: {highpass: 1, lowpass: 40}}
  ica: {$ref: common.yaml#ica}
  epochs: {$ref: common.yaml#epochs, default: {length: 4}}
  evaluation: {$ref: common.yaml#evaluation}
  features: {type: object, additionalProperties: false, properties: {}, default: {}}
  models:
    type: object
    as_given: true  # the user's models take the place of these
    minProperties: 1
    propertyNames: {$ref: common.yaml#label}
    additionalProperties:
      type: string
      description: "band_power, tangent_space, or a file and its function, as in my_models.py:make"
    default: {band_power: band_power, tangent_space: tangent_space}
