localrules:
    report,


for notebook in NOTEBOOKS:

    rule:
        name:
            f"render_{notebook.name}"
        input:
            notebook=notebook.source,
            data=data_files(GRID, notebook),
        output:
            notebook=DATA / "notebooks" / f"{notebook.name}.ipynb",
            figures=figures_of([notebook]),
            for_print=figures_of([notebook], "pdf"),
        log:
            DATA / "logs" / "render" / f"{notebook.name}.log",
        priority: AT_ONCE if notebook.paper else 0
        params:
            script=render_script(GRID, notebook),
        run:
            RUNNER.run(params.script, input, output, log)


rule paper:
    """The paper's own figures."""
    input:
        figures_of(book for book in NOTEBOOKS if book.paper),


# The first release had these notebooks, and so these targets.
for former, figures in {
    "render_paper": rules.paper.input,
    "render_claims": figures_of(book for book in NOTEBOOKS if book.source.parent.name != "beyond"),
    "render_study": figures_of(book for book in NOTEBOOKS if book.source.parent.name == "beyond"),
}.items():
    if former not in [f"render_{notebook.name}" for notebook in NOTEBOOKS]:

        rule:
            name:
                former
            input:
                figures,


rule report:
    input:
        claims=rules.claims.output,
        growth=rules.growth.output if GROWTH else [],
        waves=rules.waves.output if WAVES else [],
        figures=figures_of(NOTEBOOKS),
        notebooks=[DATA / "notebooks" / f"{notebook.name}.ipynb" for notebook in NOTEBOOKS],
        positions=[DATA / "positions" / f"{table}.csv" for table in GRID.tables],
        template=ROOT / "workflow" / "report" / "report.html.j2",
    output:
        GRID.output / "report.html",
    log:
        DATA / "logs" / "report.log",
    params:
        script=lambda wildcards, input, output: Script(
            "report",
            input.template,
            output,
            json.dumps([vars(each) for book in NOTEBOOKS for each in book.figures]),
            json.dumps(GRID.configuration),
        ),
    run:
        RUNNER.run(params.script, input, output, log)
