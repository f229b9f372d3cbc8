localrules:
    instances,


rule instances:
    """What defines each market of a batch, with one seed a trial."""
    input:
        tables=tables_of,
    output:
        DATA / "instances" / "{markets}.parquet",
    log:
        DATA / "logs" / "instances" / "{markets}.log",
    conda:
        ENVIRONMENT
    params:
        markets=lambda wildcards: json.dumps(markets_of(wildcards).definitions),
        code=of_scripts("instances"),
    shell:
        "python -m instances {params.markets:q} {output:q} 2> {log:q}"


rule simulate:
    """One scheduler's checked trials on one batch of markets."""
    input:
        instances=rules.instances.output,
        start=lambda wildcards: run_of(wildcards).files,
    output:
        DATA / "results" / "{markets}" / "{schedulers}.parquet",
    log:
        DATA / "logs" / "simulate" / "{markets}" / "{schedulers}.log",
    benchmark:
        DATA / "timings" / "{markets}" / "{schedulers}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: attempt * run_of(wildcards).megabytes,
        runtime=lambda wildcards, attempt: attempt * run_of(wildcards).minutes,
    params:
        schedulers=lambda wildcards: json.dumps(run_of(wildcards).settings),
        code=lambda wildcards: of_simulation(markets_of(wildcards), run_of(wildcards).algorithm),
    shell:
        "python -m simulate {input.instances:q} {output:q} {params.schedulers:q} 2> {log:q}"


rule full_information:
    """DA with every value known: the yardstick that all schedulers of a batch share."""
    input:
        instances=rules.instances.output,
    output:
        DATA / "results" / "{markets}" / "full-information.parquet",
    log:
        DATA / "logs" / "full_information" / "{markets}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: attempt * markets_of(wildcards).megabytes(True),
        runtime=lambda wildcards, attempt: attempt * markets_of(wildcards).minutes(True),
    params:
        code=lambda wildcards: of_simulation(markets_of(wildcards)),
    shell:
        "python -m simulate {input.instances:q} {output:q} 2> {log:q}"


rule exhibits:
    """The paper's 5 x 5 example, and the bad realization of its lower bound."""
    input:
        example=ROOT / "docs" / "examples" / "paper-example.csv",
    output:
        DATA / "exhibits.json",
    log:
        DATA / "logs" / "exhibits.log",
    conda:
        ENVIRONMENT
    params:
        code=of_scripts("exhibits", schedulers=["sequential", "parallel", "all-pairs"]),
    shell:
        "python -m exhibits {input.example:q} {output:q} 2> {log:q}"


rule lemmas:
    """The lemmas behind the two main proofs, checked on traces."""
    output:
        DATA / "lemmas.json",
    log:
        DATA / "logs" / "lemmas.log",
    params:
        seed=GRID.configuration["seed"],
        code=of_scripts("lemmas", schedulers=["sequential", "hybrid"]),
    shell:
        "python -m lemmas {params.seed} {output:q} 2> {log:q}"


rule position_loads:
    """For a user's table, how busy and how full each position ends up."""
    input:
        instances=lambda wildcards: DATA / "instances" / f"{GRID.tables[wildcards.table]}.parquet",
    output:
        DATA / "positions" / "{table}.csv",
    log:
        DATA / "logs" / "positions" / "{table}.log",
    conda:
        ENVIRONMENT
    params:
        code=of_scripts("position_loads", schedulers=["lookahead"]),
    shell:
        "python -m position_loads {input.instances:q} {output:q} 2> {log:q}"
