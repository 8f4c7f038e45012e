import pytest


@pytest.fixture(params=["paper", "detail"])
def method(request):
    return request.param
