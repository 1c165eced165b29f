// These tests wait on real time for more than half of their length, so one for each core would leave the cores idle.
[assembly: Xunit.v3.Parallelization(MaxThreads = 3)]
