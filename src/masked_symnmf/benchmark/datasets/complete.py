"""Networks in which every pair is known."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets._building import build
from masked_symnmf.benchmark.datasets._source import File, Size, Source, on_github

_DOLPHINS = on_github("altsoph/community_loglike", "ea8800217097575558f8bfb97f7737d12cad2339")
_WIKI = on_github("thunlp/OpenNE", "7b86f4ca25fca3f441f593335fa57dc7dffb3b29")
_LASTFM = on_github("benedekrozemberczki/FEATHER", "045db7963fb367eb9aed6439ceea96320e8ac7cc")
_PUBMED = on_github("mengzaiqiao/CAN", "c833a8f046359d0b0222f772a69f5c0ea9f11b2e")
_COLLEGES = on_github("CUAI/Non-Homophily-Large-Scale", "82f8f05c5c3ec16bd5b505cc7ad62ab5e09051e6")
_TWITTER = on_github(
    "fzu-bigdatalab/community-detection-datasets", "7ce1b2b6cb30c6675581a73c9eb572908e91b528"
)
_CITESEER = on_github("shchur/gnn-benchmark", "1e72912a0810cdf27ae54fd589a3b43358a2b161")


def _read_lists(
    edges: Path, labels: Path, delimiter: str | None = None, titles: int = 0
) -> Dataset:
    """Ids count from 0. A line of `labels` has an id and its class, or the class alone."""
    pairs, rows = (
        np.loadtxt(f, int, delimiter=delimiter, skiprows=titles) for f in (edges, labels)
    )
    return build(rows if rows.ndim == 1 else rows[np.argsort(rows[:, 0]), 1], pairs)


def _read_college(file: Path) -> Dataset:
    from scipy.io import loadmat

    content = loadmat(file, spmatrix=False)
    years = content["local_info"][:, 5]
    return build(years, np.column_stack(content["A"].nonzero()), unlabelled=0)


def _read_twitter(ids: Path, follows: Path, communities: Path, lists: Path) -> Dataset:
    """Users in two classes are left unlabelled. Their attributes are the lists that they are on."""
    users = ids.read_text().split()
    lines = (line.split(":") for line in communities.read_text().splitlines())
    members = [(user.strip(), name) for name, listed in lines for user in listed.split(",")]
    times, class_of = Counter(user for user, _ in members), dict(members)
    classes = [class_of[user] if times[user] == 1 else "" for user in users]
    position = {user: index for index, user in enumerate(users)}
    pairs = [
        [position[user] for user in line.split()[:2]]
        for line in follows.read_text().splitlines()[1:]
    ]
    listings = np.loadtxt(lists, str, skiprows=1, usecols=(1, 0))
    places = [position[user] for user in listings[:, 0]], listings[:, 1].astype(int)
    listed = sparse.csr_array((np.ones(len(listings)), places), (len(users), places[1].max() + 1))
    return build(classes, pairs, unlabelled="", names=users, attributes=listed)


def _read_citeseer(file: Path) -> Dataset:
    with np.load(file, allow_pickle=False) as arrays:

        def matrix(name: str) -> sparse.csr_array:
            parts = tuple(arrays[f"{name}_{part}"] for part in ("data", "indices", "indptr"))
            return sparse.csr_array(parts, shape=arrays[f"{name}_shape"])

        cites = np.column_stack(matrix("adj").nonzero())
        return build(arrays["labels"], cites, attributes=matrix("attr"))


def _source(
    read: Callable[..., Dataset], size: Size, credit: str, licence: str, *files: File
) -> Source:
    return Source(read, size, credit, files, licence, "complete")


SOURCES = {
    "dolphins": _source(
        _read_lists,
        Size(62, 159, 2),
        "Lusseau et al., 2003",
        "host: BSD 3-Clause",
        _DOLPHINS(
            "dolphins/dolphins.edges",
            "datasets/dolphins",
            "3fb910d224163d758d5606fe1aa7d4bdf25c37d140412101365cafc8436494bd",
        ),
        _DOLPHINS(
            "dolphins/dolphins.clusters",
            "datasets/dolphins",
            "3fed6acd54117b3eb1c0c4b83ebc013e6b7416b3bfd9510309fb86c9229ab513",
        ),
    ),
    "wiki": _source(
        _read_lists,
        Size(2405, 11596, 17),
        "the LBC project (Sen et al., 2008), through OpenNE",
        "host: MIT",
        _WIKI(
            "wiki/Wiki_edgelist.txt",
            "data/wiki",
            "72fccd28e5a927a752b6fbf38c971884b0a783dd124c5e8e2c9e27ac7bdd84f5",
        ),
        _WIKI(
            "wiki/Wiki_category.txt",
            "data/wiki",
            "600541ba4563097b1e1796b6b0ffa110f17a0e71b1ac7e5c66dc11c512077774",
        ),
    ),
    "lastfm-asia": _source(
        partial(_read_lists, delimiter=",", titles=1),
        Size(7624, 27806, 18),
        "Rozemberczki and Sarkar, CIKM 2020",
        "MIT",
        _LASTFM(
            "lastfm-asia/lastfm_asia_edges.csv",
            "new_node_level_dataset/edges",
            "548eacff61bff564ab5007831fa4a7a30e1a3956075ffd24e43310ed33555842",
        ),
        _LASTFM(
            "lastfm-asia/lastfm_asia_target.csv",
            "new_node_level_dataset/target",
            "91f19215f6eca8321feec038bd32900cf13fd4f7e041a9976cf202807c72ac16",
        ),
    ),
    "pubmed": _source(
        _read_lists,
        Size(19717, 44324, 3),
        "Sen et al., 2008; Namata et al., 2012",
        "no licence stated",
        _PUBMED(
            "pubmed/pubmed.edge",
            "data",
            "2328bc3a8c74e317ed78d752c8d104d6249d3a1fb4d1d52135259c1c41f1c3c7",
        ),
        _PUBMED(
            "pubmed/pubmed.label",
            "data",
            "48ac323087a82cb11cfa1bfccb0199add036bd071c2d16ddcfe4c70c4e37b30b",
        ),
    ),
    "reed98": _source(
        _read_college,
        Size(962, 18812, 17),
        "Traud, Mucha and Porter, 2012",
        "no licence stated",
        _COLLEGES(
            "colleges/Reed98.mat",
            "data/facebook100",
            "d12ec74dc8c6e237385975b976c3709555a83629a1260be693fb688e3446070e",
        ),
    ),
    "amherst41": _source(
        _read_college,
        Size(2235, 90954, 15),
        "Traud, Mucha and Porter, 2012",
        "no licence stated",
        _COLLEGES(
            "colleges/Amherst41.mat",
            "data/facebook100",
            "3108e4b2edb01be05c5a61147583a40e61012820fff7eebe621dd26018caaf00",
        ),
    ),
    "twitter-football": _source(
        _read_twitter,
        Size(248, 2645, 20),
        "Greene and Cunningham, 2013",
        "non-commercial research only",
        _TWITTER(
            "twitter/football.ids",
            "datasets/attribute-network-datasets/Twitter/football",
            "0820cae37be2454a07cbe2cd25cf9f06ac3b5c6948f78516e4dd0c6b07d23f1d",
        ),
        _TWITTER(
            "twitter/football-follows.mtx",
            "datasets/attribute-network-datasets/Twitter/football",
            "0614ede645ba184ce37bb6a4f98ad17ba2bdbab71449c295748628cc815d237f",
        ),
        _TWITTER(
            "twitter/football.communities",
            "datasets/attribute-network-datasets/Twitter/football",
            "9cd9cf4ad4370701b5f898ab6511d8f58ec1326e8df6fa4ae5a3d47d85218485",
        ),
        _TWITTER(
            "twitter/football-lists500.mtx",
            "datasets/attribute-network-datasets/Twitter/football",
            "0511b69c5ddc134ca7b67cd3f353d96cd4de42839a4e509857380f35a9763985",
        ),
    ),
    "twitter-rugby": _source(
        _read_twitter,
        Size(854, 22861, 15),
        "Greene and Cunningham, 2013",
        "non-commercial research only",
        _TWITTER(
            "twitter/rugby.ids",
            "datasets/attribute-network-datasets/Twitter/rugby",
            "c52f165bc70afe61151807cc9b79a950222dd74e58e8b96a1eba07659d5c0622",
        ),
        _TWITTER(
            "twitter/rugby-follows.mtx",
            "datasets/attribute-network-datasets/Twitter/rugby",
            "a820a964f2068cec54f04fa4a3d90536e5dbaf88aadbe802b0c4ae745f0ce281",
        ),
        _TWITTER(
            "twitter/rugby.communities",
            "datasets/attribute-network-datasets/Twitter/rugby",
            "4bf6721937cf7bd4acf64472023d9358f073fcd0427b3f171eb2256204f16525",
        ),
        _TWITTER(
            "twitter/rugby-lists500.mtx",
            "datasets/attribute-network-datasets/Twitter/rugby",
            "d9471668b2fbcc43b47f302e5f8cddc69165dbd46f92ded07adbf23349f8a688",
        ),
    ),
    "citeseer": _source(
        _read_citeseer,
        Size(3312, 4536, 6),
        "Sen et al., 2008",
        "host: MIT",
        _CITESEER(
            "citeseer/citeseer.npz",
            "data/npz",
            "280278b21b434c047922e8389518861416fb3ad39389c27865ff0e6bbb0aaab7",
        ),
    ),
}
