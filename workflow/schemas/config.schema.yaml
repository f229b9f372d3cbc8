$schema: https://json-schema.org/draft/2020-12/schema
title: A study's configuration
description: >-
  Every list is a sweep with one job an item. Items grouped in an inner list share a job, which
  saves its start-up. A formula is arithmetic in n (and m) with ceil, floor, log2, min and max.
type: object
additionalProperties: false
properties:
  output:
    description: The folder for data/, figures/ and report.html. By default studies/<file name>.
    type: string
    minLength: 1
  title:
    description: The report's heading.
    type: string
  headlines:
    description: False leaves each figure's title out, for a paper that has captions.
    type: boolean
  include:
    description: >-
      Files, named relative to this one, whose experiments and tables join this study's. An included
      file's own `trials` holds for its experiments, and its `output` and `seed` are not used.
    type: array
    items: { type: string, minLength: 1 }
  seed:
    description: Every trial's seed is a hash of this, the market and the trial's number.
    type: integer
    minimum: 0
    default: 0
  trials:
    description: Trials for each market, unless an experiment says otherwise.
    $ref: "#/$defs/formula"
    default: 100
  experiments:
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties: { $ref: "#/$defs/experiment" }
    default: {}
  tables:
    description: Markets of your own, each run under every suitable scheduler.
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties: { $ref: "#/$defs/table" }
    default: {}

$defs:
  name: { type: string, pattern: "^[A-Za-z][A-Za-z0-9_-]{0,59}$" }
  columns: { type: array, minItems: 1, items: { type: string } }
  formula: { type: [integer, string] }
  formulas:
    type: [integer, string, array]
    minItems: 1
    items:
      type: [integer, string, array]
      minItems: 1
      items: { $ref: "#/$defs/formula" }
  choices:
    description: >-
      Names, or mappings of a name and its settings. The package checks the settings' names.
    type: array
    minItems: 1
    items:
      type: [string, object]
      required: [name]
      properties:
        name: { type: string }
      additionalProperties:
        type: [number, string, boolean, array]
        minItems: 1
        items:
          type: [number, string, boolean, array]
          minItems: 1
          items: { type: [number, string, boolean] }
  experiment:
    type: object
    additionalProperties: false
    required: [models, n, algorithms]
    properties:
      title: { description: The caption of its general figure., type: string }
      models: { $ref: "#/$defs/choices" }
      algorithms: { $ref: "#/$defs/choices" }
      n: { description: Numbers of applicants., $ref: "#/$defs/formulas" }
      m: { description: Numbers of positions. By default n., $ref: "#/$defs/formulas" }
      trials: { $ref: "#/$defs/formula" }
      measures:
        description: More columns. Each is a ready-made measure's name, or FILE.py:FUNCTION.
        type: array
        items: { type: string }
      full_information:
        description: Also run DA with every value known, as a yardstick of match quality.
        type: boolean
      plot:
        description: The general figure, drawn too for any experiment that no other figure shows.
        type: object
        additionalProperties: false
        properties:
          x:
            description: >-
              n, m, a parameter, an option, or a formula in those. By default the first that varies.
            type: string
          yscale:
            description: By default, log where the means are positive and span a factor of 30.
            enum: [linear, log]
          y:
            description: >-
              Columns of the summary. By default those of `measures`, or else
              interviews_per_applicant and rounds.
            $ref: "#/$defs/columns"
      table:
        description: The LaTeX table, made too for any experiment that no chapter of ours shows.
        type: object
        additionalProperties: false
        properties:
          by:
            description: The columns that name and sort the rows. By default all that vary.
            $ref: "#/$defs/columns"
          columns: { description: The measures. By default those plotted., $ref: "#/$defs/columns" }
          digits:
            description: Decimals. By default, as many as each column's intervals warrant.
            type: integer
            minimum: 0
            maximum: 5
      labels:
        description: >-
          Words for a measure, a setting, the formula on the x axis, a model or a scheduler, in the
          general figure and the LaTeX table. They may hold $maths$.
        type: object
        additionalProperties: { type: string }
  table:
    type: object
    additionalProperties: false
    required: [pairs]
    properties:
      pairs: { description: The pairs table., type: string }
      seats: { description: The seats table., type: string }
      limits:
        description: >-
          The limits table. Its slots hold in every wave, in place of a scheduler's, and its budgets
          over the whole run. Only schedulers that honour limits are then run.
        type: string
      encoding: { description: Their code page if they are not Unicode., type: string }
      noise:
        description: "A blank value is drawn as its prior plus U[-noise, noise]."
        type: number
        minimum: 0
      trials: { $ref: "#/$defs/formula" }
      algorithms:
        description: By default every scheduler that suits the table.
        $ref: "#/$defs/choices"
