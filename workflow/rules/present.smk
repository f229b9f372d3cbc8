localrules:
    report,


for notebook in NOTEBOOKS:

    rule:
        name:
            f"render_{notebook.name}"
        input:
            job=job_of(
                "render",
                render_plan(GRID, notebook),
                name=f"render/{notebook.name}",
                uses=[notebook.source],
                files=[notebook.source],
            ),
            notebook=notebook.source,
            data=data_files(GRID, notebook),
        output:
            notebook=DATA / "notebooks" / f"{notebook.name}.ipynb",
            figures=figures_of([notebook]),
            for_print=figures_of([notebook], "pdf"),
        log:
            DATA / "logs" / "render" / f"{notebook.name}.log",
        benchmark:
            DATA / "timings" / "render" / f"{notebook.name}.tsv"
        priority: AT_ONCE if notebook.paper else 0
        # Kernels that start together may, rarely, pick the same port.
        retries: 1
        shell:
            "python -m scripts.render {input.job:q} {input.notebook:q} {output.notebook:q} &> {log:q}"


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


FIGURES = [vars(figure) for notebook in NOTEBOOKS for figure in notebook.figures]


rule report:
    input:
        job=job_of("report", {"figures": FIGURES, "configuration": GRID.configuration}),
        summary=rules.summarise.output.summary,
        claims=rules.claims.output if HAS_CLAIMS else [],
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
    shell:
        "python -m scripts.report {input.job:q} {input.template:q} {output:q} &> {log:q}"
