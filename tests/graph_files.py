"""One small network in the formats of other programs, written out by hand."""

import io

import numpy as np
from scipy import sparse
from scipy.io import savemat

NAMES = ["Ann Li", "Bo", "Cy", "Di", "Ed"]
TIES = [(1, 2, 2), (1, 3, 1), (2, 4, 0.5), (3, 5, 1), (2, 3, 3)]
EDGES = {(NAMES[i - 1], NAMES[j - 1]): weight for i, j, weight in TIES}
WEIGHTS = np.zeros((5, 5))
for i, j, weight in TIES:
    WEIGHTS[i - 1, j - 1] = WEIGHTS[j - 1, i - 1] = weight


def each_node(pattern):
    return "".join(pattern.format(at=at, name=name) for at, name in enumerate(NAMES, 1))


def each_tie(pattern, ties=TIES):
    fields = ({"i": i, "j": j, "w": w, "a": NAMES[i - 1], "b": NAMES[j - 1]} for i, j, w in ties)
    return "".join(pattern.format(**tie) for tie in fields)


def cells(keep=lambda i, j: True, start=""):
    rows = ([f"{w:g}" for j, w in enumerate(row) if keep(i, j)] for i, row in enumerate(WEIGHTS))
    return "".join(
        start.format(name) + " ".join(row) + "\n" for name, row in zip(NAMES, rows, strict=True)
    )


def mat(**variables):
    savemat(file := io.BytesIO(), variables, do_compression=True)
    return file.getvalue()


def graphml(inside, keys=""):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml '
        'xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">'
        f'\n{keys}<graph edgedefault="undirected">\n{inside}</graph></graphml>\n'
    )


def gexf(nodes, edges, before="", namespace="http://gexf.net/1.3"):
    return (
        f'<gexf xmlns="{namespace}" version="1.3">\n<graph defaultedgetype="undirected">{before}'
        f"<nodes>{nodes}</nodes>\n<edges>{edges}</edges></graph></gexf>\n"
    )


VERTICES = "*Vertices 5\n" + each_node('{at} "{name}" 0.1 0.2 0.5\n')
LABELS = each_node('"{name}"\n')
WEIGHT_KEY = '<key id="w" for="edge" attr.name="weight" attr.type="double"/>'
TEAM = (
    '<attributes class="node"><attribute id="0" title="team" type="string"><default>red</default>'
)
FILES = {
    "Pajek": VERTICES + "*Edges\n" + each_tie("{i} {j} {w}\n"),
    "Pajek, arcs and edges": "% made by hand\n*Network talk\n"
    + VERTICES.replace("Vertices", "vertices")
    + "*ARCS\n"
    + each_tie("{j} {i} {w} c Blue\n", TIES[:2])
    + "\n*edges\n"
    + each_tie("  {i}\t{j} {w}\n", TIES[2:]),
    "Pajek, matrix": VERTICES + "*Matrix\n" + cells(),
    "Pajek, lists, unweighted": VERTICES + "*Arcslist\n1 2 3\n2 4 3\n*Edgeslist\n5 3\n4\n",
    "Pajek project": VERTICES
    + "*Arcs\n*Edges\n"
    + each_tie("{i} {j} {w}\n")
    + "*Partition p\n*Vertices 5\n1\n1\n2\n2\n1\n",
    "DL": "DL N=5\nFORMAT = FULLMATRIX\nLABELS:\n" + each_node("{name}\n") + "DATA:\n" + cells(),
    "DL, exported": f"DL\nN=5 NM=1\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\n{LABELS}"
    f"COLUMN LABELS:\n{LABELS}LEVEL LABELS:\ntalk\nDATA:\n" + cells(),
    "DL, embedded": "dl n 5 labels embedded data:\n"
    + each_node('"{name}" ')
    + "\n"
    + cells(start='"{}" '),
    "DL, lower half": "dl n=5, format=lowerhalf, diagonal=absent\nlabels:\n"
    + each_node('"{name}",')
    + "\ndata:\n"
    + cells(lambda i, j: j < i),
    "DL, upper half": f"dl n=5 format=uh\nlabels:\n{LABELS}data:\n" + cells(lambda i, j: j >= i),
    "DL, edges": f"dl n=5 format=edgelist1\nlabels:\n{LABELS}data:\n" + each_tie("{i} {j} {w}\n"),
    "DL, named edges": "DL N=5\nFORMAT=EDGELIST1\nLABELS EMBEDDED:\nDATA:\n"
    + each_tie('"{a}" {b} {w}\n'),
    "DL, unweighted": f"dl n=5 format=nodelist1\nlabels:\n{LABELS}data:\n1 2 3\n2 3 4\n5 3\n",
    "SIF, unweighted": "Ann Li\tpp\tBo\tCy\nBo\tpp\tDi\tCy\nCy\tpp\tEd\n",
    "GEXF": gexf(
        '<node id="1" label="Ann Li"><attvalues><attvalue for="0" value="blue"/></attvalues></node>'
        + each_node('<node id="{at}" label="{name}"/>').partition("/>")[2],
        each_tie('<edge id="{i}{j}" source="{i}" target="{j}" weight="{w}"/>'),
        before=f"{TEAM}</attribute></attributes>",
    ),
    "GEXF, old, with mixed edges that share an id": gexf(
        each_node('<node id="n{at}" label="{name}"/>'),
        each_tie('<edge id="0" source="n{i}" target="n{j}" weight="{w}" type="directed"/>')
        + '<edge id="0" source="n1" target="n2" type="undirected"/>',
        namespace="http://www.gexf.net/1.1draft",
    ),
    "GraphML from yEd": graphml(
        each_node(
            '<node id="n{at}"><data key="g"><y:ShapeNode><y:NodeLabel>{name}<y:LabelModel/>'
            "</y:NodeLabel></y:ShapeNode></data></node>\n"
        )
        + each_tie('<edge source="n{i}" target="n{j}"><data key="w">{w}</data></edge>\n'),
        WEIGHT_KEY + '<key id="g" for="node" yfiles.type="nodegraphics"/>',
    ),
    "GraphML from Cytoscape": graphml(
        each_node(
            '<node id="6{at}"><data key="SUID">6{at}</data><data key="name">{name}</data></node>'
        )
        + each_tie('<edge source="6{i}" target="6{j}"><data key="w">{w}</data></edge>\n'),
        WEIGHT_KEY + '<key id="name" for="node" attr.name="name"/><key id="SUID" for="node"/>',
    ),
    "GraphML, mixed directions, and a nameless key for all": graphml(
        each_tie(
            '<edge source="{a}" target="{b}" directed="true"><data key="weight">{w}</data></edge>',
            TIES[:4],
        )
        + '<edge source="Bo" target="Cy" directed="false"/>',
        '<key id="weight" for="all"><default>3</default></key>',
    ),
    "GML with a quote in a comment": '# 5" nodes\ngraph [\n'
    + each_node('node [ id {at} label "{name}" ] # a "node\n')
    + each_tie("edge [ source {i} target {j} weight {w} ]\n")
    + "]\n",
    "mat": mat(A=WEIGHTS, names=np.array(NAMES, dtype=object), ages=np.ones((5, 2))),
    "mat, sparse in a struct": mat(Problem={"A": sparse.csc_array(WEIGHTS), "who": NAMES}),
}
