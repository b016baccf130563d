"""Small Darwin Core Archives of our own making."""

import zipfile

TERMS = "http://rs.tdwg.org/dwc/terms/"
TABS = r'fieldsTerminatedBy="\t" fieldsEnclosedBy=""'


def layout(terms, files, kind="Occurrence", dialect="", more="", tag="core"):
    """One table of meta.xml. The first column is the id, and `terms` are the others."""
    locations = "".join(f"<location>{name}</location>" for name in files)
    fields = "".join(f'<field index="{n}" term="{TERMS}{term}"/>' for n, term in enumerate(terms, start=1))
    key = "id" if tag == "core" else "coreid"
    return (
        f'<{tag} rowType="{TERMS}{kind}" {dialect}><files>{locations}</files><{key} index="0"/>{fields}{more}</{tag}>'
    )


def meta(*layouts):
    return f'<archive xmlns="http://rs.tdwg.org/dwc/text/" metadata="eml.xml">{"".join(layouts)}</archive>'


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path
