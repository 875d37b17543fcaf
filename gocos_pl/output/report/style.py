"""The look of the page. Every rule is scoped, since a notebook shares its page with others."""

from __future__ import annotations

from gocos_pl.output.export.drawing import MONOSPACED, STYLE, themed

_SHAPES = f"""
div.gocos{{font:15px/1.5 system-ui,sans-serif;max-width:936px;padding:14px 20px;border-radius:8px;
  overflow-wrap:anywhere;text-align:left}}
div.gocos h1{{font-size:30px;line-height:1.2;margin:6px 0}}
div.gocos h2{{font-size:19px;margin:34px 0 10px;padding-bottom:4px;border-bottom:1px solid}}
div.gocos h3{{font-size:15px;margin:22px 0 2px}}
div.gocos p{{margin:6px 0}}
div.gocos code{{font:13px/1.5 {MONOSPACED};white-space:pre-wrap;background:none;color:inherit}}
div.gocos pre{{font:13px/1.5 {MONOSPACED};white-space:pre-wrap;margin:6px 0;color:inherit;
  background:none}}
div.gocos .math{{font:17px/1.5 'STIX Two Math','Cambria Math','DejaVu Serif',serif}}
div.gocos .soft:not(text){{font-size:13px}}
div.gocos .lead{{font-size:17px}}
div.gocos .note{{padding:8px 14px;margin:12px 0;border-left:4px solid;border-radius:0 6px 6px 0}}
div.gocos dl{{display:flex;flex-wrap:wrap;gap:8px 32px;margin:16px 0}}
div.gocos dt,div.gocos dd{{margin:0;float:none;width:auto}}
div.gocos dd{{font-weight:600}}
div.gocos table{{border-collapse:collapse;width:100%;margin:10px 0;font-size:14px;
  table-layout:auto}}
div.gocos th,div.gocos td{{text-align:left;vertical-align:top;padding:6px 10px;
  border-bottom:1px solid}}
div.gocos th{{font-size:13px;font-weight:600;white-space:nowrap}}
div.gocos td:first-child{{white-space:nowrap}}
div.gocos td:nth-child(3){{min-width:15em}}
div.gocos .frame{{overflow:auto;border:1px solid;border-radius:8px;margin:8px 0}}
div.gocos .frame svg{{display:block;margin:auto;max-width:100%;height:auto}}
div.gocos .graph:has(:checked) svg{{max-width:none}}
div.gocos .frame.chart svg{{width:100%;min-width:640px}}
div.gocos .frame.tall{{max-height:85vh}}
div.gocos summary{{cursor:pointer;padding:3px 0;display:list-item}}
div.gocos a{{text-decoration:none}}
"""

_COLOURS = """
html.gocos{background:$paper} div.gocos{background:$paper;color:$ink}
div.gocos h1,div.gocos h2,div.gocos h3,div.gocos table{color:$ink}
div.gocos table tbody tr:nth-child(n){background:none}
div.gocos table tbody tr:target{background:$panel;outline:2px solid $controller}
div.gocos h2,div.gocos th,div.gocos td,div.gocos .frame{border-color:$rule}
div.gocos .note{background:$panel;border-color:$environment}
div.gocos .note.wrong{border-color:$bad}
div.gocos .soft,div.gocos th{color:$soft} div.gocos a,div.gocos .controller{color:$controller}
div.gocos .environment{color:$environment} div.gocos .exogenous{color:$exogenous}
div.gocos .good{color:$good} div.gocos .bad{color:$bad}
"""


def styled(body: str) -> str:
    """A fragment that needs nothing else."""
    return f'<style>{STYLE}{_SHAPES}{themed(_COLOURS)}</style>\n<div class="gocos">\n{body}\n</div>'
