localrules:
    summarise_experiment,
    summarise,
    claims,
    growth,
    waves,


rule summarise_experiment:
    input:
        results_of,
    output:
        trials=DATA / "trials" / "{experiment}.parquet",
        summary=DATA / "summaries" / "{experiment}.csv",
    log:
        DATA / "logs" / "summarise" / "{experiment}.log",
    priority: AT_ONCE
    params:
        script=lambda wildcards, input, output: Script("summarise", *output, *input),
    run:
        RUNNER.run(params.script, input, output, log)


rule summarise:
    """The whole study's trials in one file, and its summary in another."""
    input:
        collect(rules.summarise_experiment.output, experiment=EXPERIMENTS),
    output:
        trials=DATA / "trials.parquet",
        summary=DATA / "summary.csv",
    log:
        DATA / "logs" / "summarise.log",
    params:
        script=lambda wildcards: Script("combine", DATA, *EXPERIMENTS),
    run:
        RUNNER.run(params.script, input, output, log)


rule claims:
    input:
        summary=rules.summarise.output.summary,
        exhibits=rules.exhibits.output,
        lemmas=rules.lemmas.output,
    output:
        DATA / "claims.csv",
    log:
        DATA / "logs" / "claims.log",
    params:
        script=lambda wildcards, input, output: Script("claims", *input, output),
    run:
        RUNNER.run(params.script, input, output, log)


rule growth:
    input:
        summary=rules.summarise.output.summary,
    output:
        DATA / "growth.csv",
    log:
        DATA / "logs" / "growth.log",
    params:
        script=lambda wildcards, input, output: Script("growth", input.summary, output),
    run:
        RUNNER.run(params.script, input, output, log)


rule waves:
    """What further waves save, in each table, and each experiment whose name begins with `waves`."""
    input:
        collect(rules.summarise_experiment.output.trials, experiment=WAVES),
    output:
        DATA / "waves.csv",
    log:
        DATA / "logs" / "waves.log",
    params:
        script=lambda wildcards, input, output: Script("waves", output, *input),
    run:
        RUNNER.run(params.script, input, output, log)
