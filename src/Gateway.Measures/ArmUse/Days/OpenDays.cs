using System.Text.Json;
using System.Text.Json.Serialization;

namespace Gateway.Measures.ArmUse.Days;

/// <summary>What the ledger keeps in the journal, so that a start need read no minutes but those of the open days.</summary>
/// <param name="Version">A newer one is ignored.</param>
/// <param name="TimeZone">That of the dates.</param>
/// <param name="Open">The dates that are still to be summed.</param>
/// <param name="Latest">The last few dates that live minutes were stamped with, the newest last.</param>
internal sealed record OpenDays(int Version, string TimeZone, DateOnly[] Open, DateOnly[] Latest)
{
    public const string Name = "open-days";
    public const int NewestVersion = 1;

    public bool Says(IEnumerable<DateOnly> open, IEnumerable<DateOnly> latest) =>
        Open.SequenceEqual(open) && Latest.SequenceEqual(latest);
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
[JsonSerializable(typeof(OpenDays))]
internal sealed partial class OpenDaysJson : JsonSerializerContext;
