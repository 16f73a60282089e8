# JSON Schema for the config. config/README.md documents each option.
# `$ref: file#name` copies a definition from a file in this folder. The keys beside it win, and a
# `default` mapping changes only the keys that it names. `as_given` leaves defaults to planning.
type: object
additionalProperties: false
required: [datasets]
properties:
  results_dir: {type: string, minLength: 1, default: results}
  seed: {type: integer, minimum: 0, default: 0}
  all_subjects: {type: boolean, default: false}
  strict: {type: boolean, default: false}
  keep_intermediates: {type: boolean, default: true}
  datasets:
    type: object
    minProperties: 1
    propertyNames:
      type: string
      pattern: "^[A-Za-z0-9][A-Za-z0-9_-]*$"
      description: a name made of letters, digits, - and _
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        bids_root: {type: string, minLength: 1}
        source: {type: string}
        table: {type: string, minLength: 1}
        path: {type: string, minLength: 1}
        habituation: {type: boolean}
        counterbalanced: {type: boolean}
        session_order:
          description: "a list of session labels, the first one first, such as [pre, post]"
          type: array
          items: {type: [string, integer]}
        subjects:
          description: "`all`, or a list of labels in quotes, such as ['01', '02']"
          anyOf:
            - const: all
            - {type: array, minItems: 1, items: {type: string}}
          default: all
        exclude:
          type: object
          additionalProperties: false
          default: {}
          properties:
            subjects: {$ref: common.yaml#quoted_labels}
            recordings: {$ref: common.yaml#quoted_labels}
            channels: {$ref: common.yaml#quoted_labels}
        scale: {type: number, exclusiveMinimum: 0, default: 1}
        quality:
          type: object
          additionalProperties: false
          default: {}
          properties:
            amplitude_uv: {type: number, exclusiveMinimum: 0, default: 45}
            mains_uv: {type: number, exclusiveMinimum: 0, default: 45}
            high_frequency_uv: {type: number, exclusiveMinimum: 0, default: 15}
            dropout_uv: {type: number, minimum: 0, default: 0.5}
            share: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.4}
            doubtful_is_bad: {type: boolean, default: false}
        breaks: {type: array, items: {type: [string, integer]}}
        simulation:
          type: object
          additionalProperties: false
          properties:
            people: {type: integer, minimum: 1, maximum: 10000}
            sessions: {type: integer, minimum: 1, maximum: 100}
            minutes: {type: number, minimum: 1, maximum: 600}
            effect_size: {type: number, minimum: 0, maximum: 10}
            sampling_rate: {type: number, minimum: 100, maximum: 2000}
            channels: {type: integer, minimum: 8, maximum: 64}
            stages: {type: integer, minimum: 2, maximum: 100}
            clip_seconds: {type: number, minimum: 1, maximum: 600}
        person: {type: [string, "null"], minLength: 1}
        trials:
          type: object
          additionalProperties: false
          as_given: true  # a registry entry's values come before these defaults
          properties:
            stimulus: &events
              description: an event's name, or a list of them
              anyOf:
                - type: [string, integer, "null"]
                - {type: array, minItems: 1, items: {type: [string, integer]}}
              default: null
            response: *events
            unit: {enum: [s, ms], default: s}
            min_response: {type: [number, "null"], minimum: 0, default: null}
            timeout: {type: [number, "null"], exclusiveMinimum: 0, default: null}
            min_quiet: {type: number, minimum: 0, default: 0}
            min_per_class: {type: integer, minimum: 1, default: 10}
            rule: {enum: [thirds, lapse, driving], default: thirds}
            thirds:
              type: object
              additionalProperties: false
              default: {}
              properties:
                share: {type: number, exclusiveMinimum: 0, maximum: 0.5, default: 0.333333333333333}
            lapse:
              type: object
              additionalProperties: false
              default: {}
              properties:
                limit: {type: number, exclusiveMinimum: 0, default: 0.5}
            driving:
              type: object
              additionalProperties: false
              default: {}
              properties:
                percentile: {type: number, minimum: 0, maximum: 100, default: 5}
                history: {type: number, minimum: 0, default: 90}
                fast: {type: number, exclusiveMinimum: 0, default: 1.5}
                slow: {type: number, exclusiveMinimum: 0, default: 2.5}
        states:
          type: object
          minProperties: 1
          propertyNames: {$ref: common.yaml#label}
          additionalProperties:
            type: object
            additionalProperties: false
            minProperties: 1
            properties:
              task: {$ref: common.yaml#names}
              session: {$ref: common.yaml#names}
              run: {$ref: common.yaml#names}
              acq: {$ref: common.yaml#names}
              trial_type: {$ref: common.yaml#names}
              response: {enum: [fast, slow]}
              around: {$ref: common.yaml#names}
              where:
                type: object
                as_given: true
                minProperties: 1
                propertyNames: {$ref: common.yaml#label}
                additionalProperties:
                  description: "a value, a list or {min: 7, max: 9}; put one such as yes in quotes"
                  anyOf:
                    - {type: [string, number], minLength: 1}
                    - {type: array, minItems: 1, items: {type: [string, number], minLength: 1}}
                    - type: object
                      additionalProperties: false
                      minProperties: 1
                      properties: {min: {type: number}, max: {type: number}}
              minutes:
                description: "a start and an end, such as [20, 30], or [20, null] for the rest"
                type: array
                minItems: 2
                maxItems: 2
                prefixItems: [{type: number}, {type: [number, "null"]}]
        studies:
          type: object
          additionalProperties: false
          default: {}
          properties: {}  # one for each file in studies/
