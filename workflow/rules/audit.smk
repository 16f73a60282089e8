# The audit of the papers' printed numbers. It reads resources/ alone, and no data set.

from vigilance.audit import catalog as audit


rule audit_claims:
    input:
        printed=audit.printed_files(),
        definitions=audit.definition_files(),
    output:
        claims=f"{layout.root}/published/claims.tsv",
    log:
        layout.log("audit_claims"),
    conda:
        ENVIRONMENT
    params:
        code=code_digest("audit/claims", *map(audit.claims_module, audit.audited_studies())),
    script:
        "../scripts/audit/claims.py"


rule audit_page:
    input:
        claims=rules.audit_claims.output.claims,
        printed=audit.printed_files(),
        templates=templates("audit"),
    output:
        page=f"{layout.report}/published/index.html",
        claims=f"{layout.report}/published/claims.tsv",
        figures=[f"{layout.report}/published/{name}" for name in audit.figure_files()],
    log:
        layout.log("audit_page"),
    conda:
        ENVIRONMENT
    params:
        studies=[catalog.describe(study) for study in audit.audited_studies()],
        code=code_digest("audit/page", *audit.figures_modules()),
    script:
        "../scripts/audit/page.py"
