using System.Reflection;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Gateway.Benchmarks;

var wholeRuns = Assembly.GetExecutingAssembly().GetTypes()
    .Where(type => type.IsClass && type.IsAssignableTo(typeof(IWholeRun)))
    .Select(type => (IWholeRun)Activator.CreateInstance(type)!)
    .ToDictionary(run => run.Name);
if (args.Length > 0 && wholeRuns.TryGetValue(args[0], out var wholeRun))
{
    await wholeRun.RunAsync(args[1..]);
    return;
}

Console.WriteLine($"Whole runs, started by name: {string.Join(", ", wholeRuns.Keys.Order())}");
var config = DefaultConfig.Instance
    .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
    .AddDiagnoser(MemoryDiagnoser.Default);
BenchmarkSwitcher.FromAssembly(Assembly.GetExecutingAssembly()).Run(args, config);
