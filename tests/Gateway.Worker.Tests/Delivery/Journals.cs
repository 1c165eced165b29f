using System.Text;
using Gateway.Delivery.Storage;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Time;
using Gateway.Sensors;
using Microsoft.Extensions.Logging.Abstractions;

namespace Gateway.Worker.Tests.Delivery;

/// <summary>Leaves records in a data directory, as a gateway that had no broker would.</summary>
internal static class Journals
{
    public static readonly DateTime Noon = new(2026, 3, 2, 12, 0, 0, DateTimeKind.Utc);

    public static Result Record(string kind, string data, double afterMinutes = 0, bool unsure = false) =>
        new(ResultKind.Record, kind, data, Encoding.UTF8.GetBytes(data), new Stamp(Noon.AddMinutes(afterMinutes), unsure));

    public static void Fill(string directory, string patient, IEnumerable<Result> results, bool simulated = false)
    {
        var owner = new StreamOwner(GatewayProcess.Id, patient, simulated);
        using var journal = new JournalSupervisor(
            new DataDirectory(directory), owner, new(), new SteadyClock(TimeProvider.System), NullLogger.Instance);
        foreach (var result in results) journal.Add(result);
        while (journal.Work()) continue;
    }
}
