localrules:
    summarise,
    claims,
    growth,


rule summarise_experiment:
    input:
        lambda wildcards: [
            path for path in RESULTS + YARDSTICKS if path.parents[1].name == wildcards.experiment
        ],
    output:
        trials=DATA / "trials" / "{experiment}.parquet",
        summary=DATA / "summaries" / "{experiment}.csv",
    log:
        DATA / "logs" / "summarise" / "{experiment}.log",
    params:
        code=of_scripts("summarise"),
    shell:
        "printf '%s\\n' {input:q} | python -m summarise {output.trials:q} {output.summary:q}"
        " 2> {log:q}"


rule summarise:
    input:
        results=RESULTS,
        yardsticks=YARDSTICKS,
    output:
        trials=DATA / "trials.parquet",
        summary=DATA / "summary.csv",
    log:
        DATA / "logs" / "summarise.log",
    conda:
        ENVIRONMENT
    params:
        code=of_scripts("summarise"),
    shell:
        "printf '%s\\n' {input:q} | python -m summarise {output.trials:q} {output.summary:q}"
        " 2> {log:q}"


rule claims:
    input:
        summary=rules.summarise.output.summary,
        exhibits=rules.exhibits.output,
        lemmas=rules.lemmas.output,
    output:
        DATA / "claims.csv",
    log:
        DATA / "logs" / "claims.log",
    conda:
        ENVIRONMENT
    params:
        code=of_scripts("claims"),
    shell:
        "python -m claims {input.summary:q} {input.exhibits:q} {input.lemmas:q} {output:q}"
        " 2> {log:q}"


rule growth:
    input:
        summary=rules.summarise.output.summary,
    output:
        DATA / "growth.csv",
    log:
        DATA / "logs" / "growth.log",
    conda:
        ENVIRONMENT
    params:
        code=of_scripts("growth"),
    shell:
        "python -m growth {input.summary:q} {output:q} 2> {log:q}"
