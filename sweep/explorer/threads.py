"""Where the pages' slow work is done, so that the server goes on answering."""

from concurrent.futures import ThreadPoolExecutor

from ..errors import is_expected

# Neither netCDF nor Matplotlib is thread-safe, so each has one thread for all pages.
READER = ThreadPoolExecutor(1, "dvsweep-reader")
DRAWER = ThreadPoolExecutor(1, "dvsweep-drawer")


def words_for(error: Exception) -> str:
    """What a page says of work that failed."""
    return str(error) if is_expected(error) else f"{error} ({type(error).__name__})"
