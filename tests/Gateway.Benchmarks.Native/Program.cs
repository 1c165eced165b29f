using System.Runtime.CompilerServices;
using Gateway.Motion;
using Gateway.Motion.Orientation;
using Gateway.Simulation.Person;
using Stopwatch = System.Diagnostics.Stopwatch;

// The BenchmarkDotNet benchmarks run under the JIT, whose code differs from that of the packages.
const int Rounds = 201;
var person = new SimulatedPerson(new PersonSettings { HasMagnetometer = true }, Activity.FreeMovement(60, Side.Left));
var samples = person.Samples(Site.WristLeft).ToArray();
Console.WriteLine(RuntimeFeature.IsDynamicCodeSupported ? "JIT: publish with -p:PublishAot=true" : "Native AOT");
foreach (var method in Enum.GetValues<OrientationMethod>())
{
    var filter = OrientationFilters.Create(method);
    var timesNs = new double[Rounds];
    for (var round = 0; round < Rounds; round++)
    {
        var started = Stopwatch.GetTimestamp();
        foreach (ref readonly var sample in samples.AsSpan()) filter.Update(sample);
        timesNs[round] = Stopwatch.GetElapsedTime(started).TotalNanoseconds / samples.Length;
    }

    Console.WriteLine($"{method}: {timesNs.Order().ElementAt(Rounds / 2):0} ns a sample, the median of {Rounds} minutes");
}
