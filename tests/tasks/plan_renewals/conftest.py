from tests.tasks.advice_bench import bench_of as bench_of
