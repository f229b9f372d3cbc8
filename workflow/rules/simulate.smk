EXAMPLE = ROOT / "docs" / "examples" / "paper-example.csv"


rule to_parquet:
    """A user's table or start, in the form that simulations read."""
    input:
        job=job_named("to_parquet/{source}"),
        files=user_files,
    output:
        DATA / "sources" / "{source}.parquet",
    log:
        DATA / "logs" / "to_parquet" / "{source}.log",
    priority: AT_ONCE
    shell:
        "python -m scripts.to_parquet {input.job:q} {output:q} &> {log:q}"


rule instances:
    """What defines each market of a batch, with one seed a trial."""
    input:
        job=job_named("instances/{markets}"),
    output:
        DATA / "instances" / "{markets}.parquet",
    log:
        DATA / "logs" / "instances" / "{markets}.log",
    priority: AT_ONCE
    localrule: True
    shell:
        "python -m scripts.instances {input.job:q} {output:q} &> {log:q}"


rule simulate:
    """One scheduler's checked trials on one batch of markets."""
    input:
        job=job_named("simulate/{markets}/{schedulers}"),
        instances=rules.instances.output,
        table=table_of,
        starts=starts_of,
    output:
        DATA / "results" / "{markets}" / "{schedulers}.parquet",
    log:
        DATA / "logs" / "simulate" / "{markets}" / "{schedulers}.log",
    benchmark:
        DATA / "timings" / "simulate" / "{markets}" / "{schedulers}.tsv"
    priority: simulation_priority
    resources:
        mem_mb=simulation_megabytes,
        runtime=simulation_minutes,
    shell:
        "python -m scripts.simulate {input.job:q} {input.instances:q} {output:q} &> {log:q}"


rule full_information:
    """DA with every value known, against which all schedulers of a batch are measured."""
    input:
        job=job_named("simulate/{markets}/full-information"),
        instances=rules.instances.output,
        table=table_of,
    output:
        DATA / "results" / "{markets}" / "full-information.parquet",
    log:
        DATA / "logs" / "full_information" / "{markets}.log",
    benchmark:
        DATA / "timings" / "full_information" / "{markets}.tsv"
    resources:
        mem_mb=full_information_megabytes,
        runtime=full_information_minutes,
    shell:
        "python -m scripts.simulate {input.job:q} {input.instances:q} {output:q} &> {log:q}"


rule exhibits:
    """The evidence that is not in the summary, such as the paper's 5 x 5 example."""
    input:
        job=job_of("exhibits", files=[EXAMPLE]),
        example=EXAMPLE,
    output:
        DATA / "exhibits.json",
    log:
        DATA / "logs" / "exhibits.log",
    benchmark:
        DATA / "timings" / "exhibits.tsv"
    priority: EARLY
    shell:
        "python -m scripts.exhibits {input.example:q} {output:q} &> {log:q}"


rule lemmas:
    """The paper's lemmas, checked on the traces of real runs."""
    input:
        job=job_of("lemmas", GRID.configuration["seed"]),
    output:
        DATA / "lemmas.json",
    log:
        DATA / "logs" / "lemmas.log",
    benchmark:
        DATA / "timings" / "lemmas.tsv"
    priority: EARLY
    params:
        seed=GRID.configuration["seed"],
    shell:
        "python -m scripts.lemmas {params.seed} {output:q} &> {log:q}"


rule position_loads:
    """For a user's table, how busy and how full each position ends up."""
    input:
        unpack(inputs_of_table),
        job=job_named("positions/{table}"),
    output:
        DATA / "positions" / "{table}.csv",
    log:
        DATA / "logs" / "positions" / "{table}.log",
    shell:
        "python -m scripts.position_loads {input.instances:q} {input.table:q} {output:q} &> {log:q}"
