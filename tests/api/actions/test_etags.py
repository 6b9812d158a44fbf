import pytest

NIGHT = {"start": "22:00", "end": "07:00"}
BODIES = {
    "/v1/pages/a": lambda number: {"text": str(number)},
    "/v1/layers/bar": lambda number: {"content": {"kind": "progress", "percent": number}},
    "/v1/schedule": lambda number: {"periods": [NIGHT | {"percent": number}]},
}


@pytest.mark.parametrize("path", BODIES)
def test_a_write_on_an_old_tag_is_refused_and_one_on_the_current_tag_is_made(daemon, path):
    def put(number, tag):
        return daemon.http.put(path, json=BODIES[path](number), headers={"If-Match": tag})

    daemon.put(path, BODIES[path](1))
    old_tag = daemon.http.get(path).headers["etag"]
    daemon.put(path, BODIES[path](2))
    read = daemon.http.get(path)
    refused = put(3, old_tag)
    assert (refused.status_code, "Read it again" in refused.text) == (412, True)
    assert daemon.http.get(path).json() == read.json()
    made = put(3, f"W/{read.headers['etag']}").raise_for_status()
    assert made.headers["etag"] == daemon.http.get(path).headers["etag"] != read.headers["etag"]
    daemon.http.post("/v1/undo").raise_for_status()
    assert daemon.http.get(path).json() == read.json()


@pytest.mark.parametrize("path", ["/v1/pages/a", "/v1/layers/bar"])
def test_a_tag_guards_a_removal_and_a_star_keeps_a_name_that_is_taken(daemon, path):
    only_new = {"json": BODIES[path](1), "headers": {"If-None-Match": "*"}}
    tag = daemon.http.put(path, **only_new).raise_for_status().headers["etag"]
    assert daemon.http.put(path, **only_new).status_code == 412
    assert daemon.http.delete(path, headers={"If-Match": '"other"'}).status_code == 412
    assert daemon.http.delete(path, headers={"If-Match": tag}).status_code == 204
    gone = daemon.http.put(path, json=BODIES[path](1), headers={"If-Match": tag})
    assert (gone.status_code, "has been removed" in gone.text) == (412, True)
