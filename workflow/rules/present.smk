for notebook in NOTEBOOKS:

    rule:
        name:
            f"render_{notebook.name}"
        input:
            job=job_of(
                "render",
                notebook.plan(GRID),
                name=f"render/{notebook.name}",
                uses=[notebook.source],
                files=[notebook.source, *notebook.files],
            ),
            notebook=notebook.source,
            data=notebook.data_files(GRID),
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


rule latex_table:
    input:
        job=job_named("latex_table/{experiment}"),
        summary=rules.summarise_experiment.output.summary,
    output:
        GRID.output / "tables" / "{experiment}.tex",
    log:
        DATA / "logs" / "latex_table" / "{experiment}.log",
    localrule: True
    shell:
        "python -m scripts.latex_table {input.job:q} {input.summary:q} {output:q} &> {log:q}"


rule paper:
    """The paper's own figures."""
    input:
        figures_of(book for book in NOTEBOOKS if book.paper),


# Earlier releases had a notebook, and so a rule, for each of these. Each is still a target.
DRAWN, REPORTED = figures_of(NOTEBOOKS), figures_of(
    book for book in NOTEBOOKS if book.runs_by_default
)
FORMER = {part.name: sorted({*figures_of([part])} & {*DRAWN}) for part in read_catalogue()}
FORMER |= {"paper": rules.paper.input, "claims": REPORTED, "study": REPORTED}

for former in sorted(FORMER.keys() - {notebook.name for notebook in NOTEBOOKS}):

    rule:
        name:
            f"render_{former}"
        input:
            FORMER[former],


CHAPTERS = [notebook for notebook in NOTEBOOKS if notebook.in_report]
IN_OUR_CHAPTERS = {name for chapter in CHAPTERS if chapter.ours for name in chapter.experiments}
FOR_A_PAPER = [
    *REPORTED,
    *(path.with_suffix(".pdf") for path in REPORTED),
    *(
        GRID.output / "tables" / f"{name}.tex"
        for name in EXPERIMENTS
        if name not in IN_OUR_CHAPTERS or "table" in GRID.configuration["experiments"][name]
    ),
]


rule report:
    input:
        job=job_of(
            "report",
            {"chapters": [*map(vars, CHAPTERS)], "configuration": GRID.configuration},
        ),
        summary=rules.summarise.output.summary,
        claims=rules.claims.output if HAS_CLAIMS else [],
        growth=rules.growth.output if GROWTH else [],
        waves=rules.waves.output if WAVES else [],
        figures=REPORTED,
        notebooks=[DATA / "notebooks" / f"{chapter.name}.ipynb" for chapter in CHAPTERS],
        proofs=sorted((ROOT / "docs" / "theory").glob("*.md")),
        templates=sorted((ROOT / "workflow" / "report").iterdir()),
    output:
        GRID.output / "report.html",
    log:
        DATA / "logs" / "report.log",
    localrule: True
    shell:
        "python -m scripts.report {input.job:q} {output:q} &> {log:q}"
