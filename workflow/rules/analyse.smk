rule summarise_experiment:
    input:
        job=job_named("summarise/{experiment}"),
        results=results_of,
    output:
        trials=DATA / "trials" / "{experiment}.parquet",
        summary=DATA / "summaries" / "{experiment}.csv",
    log:
        DATA / "logs" / "summarise" / "{experiment}.log",
    priority: AT_ONCE
    localrule: True
    shell:
        "python -m scripts.summarise {output:q} {input.results:q} &> {log:q}"


rule summarise:
    """The whole study's trials in one file, and its summary in another."""
    input:
        collect(rules.summarise_experiment.output, experiment=EXPERIMENTS),
        job=job_of("combine", EXPERIMENTS),
    output:
        trials=DATA / "trials.parquet",
        summary=DATA / "summary.csv",
    log:
        DATA / "logs" / "summarise.log",
    localrule: True
    params:
        data=subpath(output.summary, parent=True),
        experiments=EXPERIMENTS,
    shell:
        "python -m scripts.combine {params.data:q} {params.experiments:q} &> {log:q}"


rule claims:
    input:
        job=job_of("claims", sorted(GRID.namesakes)),
        summary=rules.summarise.output.summary,
        exhibits=rules.exhibits.output,
        lemmas=rules.lemmas.output,
    output:
        DATA / "claims.csv",
    log:
        DATA / "logs" / "claims.log",
    localrule: True
    params:
        namesakes=sorted(GRID.namesakes),
    shell:
        "python -m scripts.claims {input.summary:q} {input.exhibits:q} {input.lemmas:q} {output:q}"
        " {params.namesakes:q} &> {log:q}"


rule growth:
    input:
        job=job_of("growth"),
        summary=rules.summarise.output.summary,
    output:
        DATA / "growth.csv",
    log:
        DATA / "logs" / "growth.log",
    localrule: True
    shell:
        "python -m scripts.growth {input.summary:q} {output:q} &> {log:q}"


rule waves:
    """What further waves save, in each table, and each experiment whose name begins with `waves`."""
    input:
        job=job_of("waves", WAVES),
        trials=collect(rules.summarise_experiment.output.trials, experiment=WAVES),
    output:
        DATA / "waves.csv",
    log:
        DATA / "logs" / "waves.log",
    localrule: True
    shell:
        "python -m scripts.waves {output:q} {input.trials:q} &> {log:q}"
