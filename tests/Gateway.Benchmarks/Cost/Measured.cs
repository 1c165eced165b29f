using System.Diagnostics;
using System.Globalization;
using Gateway.Motion;
using Gateway.Simulation.Person;
using Gateway.Testing;

namespace Gateway.Benchmarks.Cost;

/// <summary>What the whole-process runs share: the four sensors, and what Linux says of a process.</summary>
internal static class Measured
{
    public static readonly Site[] FourSites = [Site.WristLeft, Site.WristRight, Site.UpperArmLeft, Site.Sternum];

    public static SimulatedPerson Person(bool hasMagnetometer = false) =>
        new(new PersonSettings { HasMagnetometer = hasMagnetometer, Impairment = 0.5 }, Scripts.DailyLife(Side.Left));

    public static string Executable(string[] args) => args.Length > 0 && File.Exists(args[0])
        ? Path.GetFullPath(args[0])
        : throw new ArgumentException("Give the path of a rehab-gateway executable first.");

    /// <summary>The most that has been resident; null once the process has ended.</summary>
    public static double? PeakResidentMb(this ChildProcess process)
    {
        try
        {
            var line = File.ReadLines($"/proc/{process.Id}/status")
                .FirstOrDefault(each => each.StartsWith("VmHWM:", StringComparison.Ordinal));
            return line is null ? null : double.Parse(line[6..^2], CultureInfo.InvariantCulture) * 1024 / 1e6;
        }
        catch (IOException)
        {
            return null;
        }
    }

    public static double CpuS(this ChildProcess process)
    {
        using var found = Process.GetProcessById(process.Id);
        return found.TotalProcessorTime.TotalSeconds;
    }

    public static string Configure(TempDirectory folder, IEnumerable<string> sensors, string mqtt) =>
        folder.Write("gateway.json", $$"""
        {
          "Gateway": { "Id": "bench", "DataDirectory": "data" },
          "Patient": { "Id": "p-0042", "AffectedSide": "left" },
          "Sensors": [ {{string.Join(',', sensors)}} ],
          "Mqtt": {{mqtt}},
          "Web": { "Url": "http://127.0.0.1:0" }
        }
        """);
}
