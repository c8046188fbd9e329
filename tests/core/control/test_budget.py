import time
from concurrent.futures import ThreadPoolExecutor

from kswap.core.control.budget import Budget
from kswap.core.control.progress import Progress
from kswap.settings import Job, Method
from kswap.system.stopper import Stopper


def test_shared_out_tasks_go_to_whichever_thread_is_free_and_return_in_order():
    def work(tool, task):
        time.sleep(0.3 * (task == 0))
        return task, tool

    with ThreadPoolExecutor(2) as pool:
        job = Job(Method("auto"), seed=1, threads=2)
        budget = Budget(Progress(Stopper(), lambda length, _: length), job, pool)
        tasks, tools = zip(*budget.share_out(work, "ab", range(6)), strict=True)
    assert tasks == tuple(range(6))
    assert tools[1] != tools[0]
