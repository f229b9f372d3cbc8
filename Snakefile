# Configuration -> instances -> a row per trial -> summaries -> claims, figures and a report.

from snakemake.utils import min_version

min_version("9.27")

# A configuration given with --configfile replaces the default instead of merging into it.
CONFIG_FILES = [Path(file) for file in workflow.configfiles]
if not CONFIG_FILES:

    configfile: Path(workflow.basedir, "workflow", "config", "config.yaml")


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/analyse.smk"
include: "workflow/rules/present.smk"


rule all:
    default_target: True
    input:
        rules.report.output,
