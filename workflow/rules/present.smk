localrules:
    report,


for notebook in NOTEBOOKS:

    rule:
        name:
            f"render_{notebook.name}"
        input:
            notebook=notebook.source,
            summaries=[DATA / "summaries" / f"{name}.csv" for name in notebook.experiments],
            exhibits=rules.exhibits.output if notebook.exhibits else [],
        output:
            notebook=DATA / "notebooks" / f"{notebook.name}.ipynb",
            figures=[FIGURES / f"{figure.name}.png" for figure in notebook.figures],
            for_print=[FIGURES / f"{figure.name}.pdf" for figure in notebook.figures],
        log:
            DATA / "logs" / "render" / f"{notebook.name}.log",
        conda:
            ENVIRONMENT
        params:
            parameters=lambda wildcards, notebook=notebook: json.dumps(notebook.parameters),
            code=of_scripts("render", "study.plotting"),
        shell:
            "python -m render {input.notebook:q} {output.notebook:q} {params.parameters:q}"
            " 2> {log:q}"


rule paper:
    """The paper's own figures."""
    input:
        [FIGURES / f"{each.name}.png" for book in NOTEBOOKS if book.paper for each in book.figures],


rule report:
    input:
        claims=rules.claims.output,
        growth=rules.growth.output,
        figures=[FIGURES / f"{each.name}.png" for book in NOTEBOOKS for each in book.figures],
        notebooks=[DATA / "notebooks" / f"{notebook.name}.ipynb" for notebook in NOTEBOOKS],
        positions=[DATA / "positions" / f"{table}.csv" for table in GRID.tables],
        template=ROOT / "workflow" / "report" / "report.html.j2",
    output:
        GRID.output / "report.html",
    log:
        DATA / "logs" / "report.log",
    conda:
        ENVIRONMENT
    params:
        figures=json.dumps([vars(each) for book in NOTEBOOKS for each in book.figures]),
        configuration=json.dumps(GRID.configuration),
        code=of_scripts("report"),
    shell:
        "python -m report {input.template:q} {output:q} {params.figures:q}"
        " {params.configuration:q} 2> {log:q}"
