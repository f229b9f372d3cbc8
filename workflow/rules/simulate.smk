localrules:
    instances,


rule instances:
    """What defines each market of a batch, with one seed a trial."""
    output:
        DATA / "instances" / "{markets}.parquet",
    log:
        DATA / "logs" / "instances" / "{markets}.log",
    priority: AT_ONCE
    params:
        script=lambda wildcards, output: Script(
            "instances", json.dumps(markets_of(wildcards).definitions), output
        ),
    run:
        RUNNER.run(params.script, input, output, log)


rule simulate:
    """One scheduler's checked trials on one batch of markets."""
    input:
        instances=rules.instances.output,
        tables=lambda wildcards: markets_of(wildcards).files,
        start=lambda wildcards: run_of(wildcards).files,
    output:
        DATA / "results" / "{markets}" / "{schedulers}.parquet",
    log:
        DATA / "logs" / "simulate" / "{markets}" / "{schedulers}.log",
    priority: priority_of
    resources:
        mem_mb=lambda wildcards, attempt: attempt * run_of(wildcards).megabytes,
        runtime=lambda wildcards, attempt: attempt * run_of(wildcards).minutes,
    params:
        script=lambda wildcards, input, output: Script(
            "simulate",
            input.instances,
            output,
            json.dumps(run_of(wildcards).settings),
            markets_of(wildcards).model,
            uses=[*model_code(wildcards), scheduler_file(run_of(wildcards).algorithm)],
        ),
    run:
        RUNNER.run(params.script, input, output, log)


rule full_information:
    """DA with every value known: the yardstick that all schedulers of a batch share."""
    input:
        instances=rules.instances.output,
        tables=lambda wildcards: markets_of(wildcards).files,
    output:
        DATA / "results" / "{markets}" / "full-information.parquet",
    log:
        DATA / "logs" / "full_information" / "{markets}.log",
    resources:
        mem_mb=lambda wildcards, attempt: attempt * markets_of(wildcards).megabytes(True),
        runtime=lambda wildcards, attempt: attempt * markets_of(wildcards).minutes(True),
    params:
        script=lambda wildcards, input, output: Script(
            "simulate",
            input.instances,
            output,
            "",  # no scheduler
            markets_of(wildcards).model,
            uses=model_code(wildcards),
        ),
    run:
        RUNNER.run(params.script, input, output, log)


rule exhibits:
    """The evidence that is not in the summary, such as the paper's 5 x 5 example."""
    input:
        example=ROOT / "docs" / "examples" / "paper-example.csv",
    output:
        DATA / "exhibits.json",
    log:
        DATA / "logs" / "exhibits.log",
    priority: EARLY
    params:
        script=lambda wildcards, input, output: Script("exhibits", input.example, output),
    run:
        RUNNER.run(params.script, input, output, log)


rule lemmas:
    """The paper's lemmas, checked on the traces of real runs."""
    output:
        DATA / "lemmas.json",
    log:
        DATA / "logs" / "lemmas.log",
    priority: EARLY
    params:
        script=lambda wildcards, output: Script("lemmas", GRID.configuration["seed"], output),
    run:
        RUNNER.run(params.script, input, output, log)


rule position_loads:
    """For a user's table, how busy and how full each position ends up."""
    input:
        instances=lambda wildcards: DATA / "instances" / f"{GRID.tables[wildcards.table]}.parquet",
        tables=lambda wildcards: GRID.markets[GRID.tables[wildcards.table]].files,
    output:
        DATA / "positions" / "{table}.csv",
    log:
        DATA / "logs" / "positions" / "{table}.log",
    params:
        script=lambda wildcards, input, output: Script(
            "position_loads", input.instances, output, uses=[scheduler_file("lookahead")]
        ),
    run:
        RUNNER.run(params.script, input, output, log)
