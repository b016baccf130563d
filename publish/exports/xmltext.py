"""XML documents whose text reads back as it was written."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement


def legal(text: str) -> str:
    """With U+FFFD for the control characters that XML 1.0 cannot hold, even escaped."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", text)


def add_text(parent: Element, path: str, text: str, **attributes: str) -> None:
    """Add the nested elements of a path such as `abstract/para`, with `text` in the innermost."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = text
    parent.attrib.update(attributes)


def document(root: Element) -> bytes:
    ElementTree.indent(root)
    # ElementTree leaves a carriage return in text bare, and a parser would turn it into a line feed.
    body = ElementTree.tostring(root, encoding="unicode").replace("\r", "&#13;")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'.encode()
