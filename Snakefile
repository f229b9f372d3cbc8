# Configuration -> instances -> a row per trial -> summaries -> claims, figures and a report.

from snakemake.utils import min_version

min_version("9.27")

# This clone, even when another Snakefile uses this one as a module.
ROOT = Path(str(workflow.current_basedir))
if not (ROOT / "src" / "interim").is_dir():
    raise WorkflowError("interim needs its whole clone: name the Snakefile of a git submodule.")

# A configuration given with --configfile replaces the default instead of merging into it.
if not workflow.configfiles:

    configfile: ROOT / "workflow" / "config" / "config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/analyse.smk"
include: "workflow/rules/present.smk"


rule all:
    """Names the results too, since Snakemake remakes a deleted file only if a target needs it."""
    default_target: True
    input:
        rules.report.output,
        FOR_A_PAPER,
        rules.summarise.output,
        collect(rules.summarise_experiment.output, experiment=EXPERIMENTS),
        [GRID.result_files(name) for name in EXPERIMENTS],
        collect(rules.instances.output, markets=GRID.markets),


rule drift:
    """Fails if a summary, table or figure differs from the one that is committed in git."""
    input:
        rules.all.input,
        report=rules.report.output[0],
    log:
        DATA / "logs" / "drift.log",
    localrule: True
    params:
        folder=subpath(input.report, parent=True),
        made=[path for path in FOR_A_PAPER if path.suffix != ".pdf"],
    shell:
        "python -m scripts.drift --committed {params.folder:q} {params.made:q} &> {log:q}"
