# Eye video and speech. The glint radius and the singular values are those of Sengupta et al. (2017).
video:
  type: object
  additionalProperties: false
  default: {}
  properties:
    view: {enum: [auto, face, eye], default: auto}
    eye: {enum: [left, right], default: left}
    frame_rate: {type: [number, "null"], minimum: 1, maximum: 10000, default: null}
    corners:
      description: "null, or two points in pixels, such as [[20, 60], [140, 62]]"
      anyOf:
        - type: "null"
        - type: array
          minItems: 2
          maxItems: 2
          uniqueItems: true
          items: {type: array, minItems: 2, maxItems: 2, items: {type: number}}
      default: null
    gamma: {type: [number, "null"], exclusiveMinimum: 0, maximum: 1, default: null}
    glint_radius: {type: integer, minimum: 0, maximum: 20, default: 3}
    min_frame_rate: {type: number, minimum: 0, default: 100}
    min_velocity: {type: number, exclusiveMinimum: 0, default: 0.5}
    min_amplitude: {type: number, minimum: 0, default: 0.03}

speech:
  type: object
  additionalProperties: false
  default: {}
  properties:
    frame: {type: number, minimum: 0.01, maximum: 0.1, default: 0.03}
    step: {type: number, minimum: 0.002, maximum: 0.03, default: 0.005}
    singular_values: {type: integer, minimum: 1, maximum: 12, default: 5}
    mfccs: {type: integer, minimum: 1, maximum: 24, default: 13}
