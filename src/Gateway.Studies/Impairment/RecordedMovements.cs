using System.Security.Cryptography;
using System.Text.Json;
using Gateway.Measures.Submovements;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;

namespace Gateway.Studies.Impairment;

/// <summary>
/// One free-movement assessment from a file. Its time is null if the gateway's clock was not known to be right.
/// </summary>
internal sealed record RecordedMovement(string Patient, DateTime? Utc, Side? Side, bool Simulated, FreeMovement Movement);

/// <summary>The free-movement assessments in files of records, each once.</summary>
internal sealed class RecordedMovements
{
    private readonly Dictionary<string, string> _ownerByFingerprint = [];

    public RecordedMovements(IEnumerable<string> paths)
    {
        foreach (var (record, path, line) in RecordFiles.ReadWithPlaces(paths))
        {
            Patients.Add(record.Patient);
            if (record.Kind != RecordKinds.Assessment) continue;
            var place = $"{path} line {line}";
            if (Parse(record, place) is { } found && IsNew(found, place)) All.Add(found);
        }
    }

    /// <summary>Everyone who has a record of any kind.</summary>
    public HashSet<string> Patients { get; } = [];

    public List<RecordedMovement> All { get; } = [];

    private static RecordedMovement? Parse(RecordEnvelope record, string place)
    {
        var data = record.Data;
        if (data.ValueKind != JsonValueKind.Object || !data.TryGetProperty("freeMovement", out var json)) return null;
        if (Deserialize(json, place) is not { } movement) return null;
        if (movement.MovedEnough && ElementPacking.FindFault(movement) is { } fault)
            throw new BadInputException($"{place}: {fault}");

        return new(
            record.Patient,
            record.TimeUnsure ? null : record.Time,
            data.TryGetProperty("side", out var side) ? Sites.ParseSide(side.ToString()) : null,
            record.Simulated,
            movement with { Features = null });
    }

    private static FreeMovement? Deserialize(JsonElement json, string place)
    {
        try
        {
            return json.Deserialize(ElementsJson.Default.FreeMovement);
        }
        catch (JsonException fault)
        {
            throw new BadInputException(
                $"{place}: the free movement is damaged at {fault.Path}. Export it again, or remove the line.", fault);
        }
    }

    /// <summary>A copy is passed over. One under another id is refused: it would be tested on a model that has seen it.</summary>
    private bool IsNew(RecordedMovement found, string place)
    {
        if (found.Movement.Elements is not { } elements) return true;
        var fingerprint = Convert.ToHexString(SHA256.HashData(elements.Shapes.Span));
        if (_ownerByFingerprint.TryAdd(fingerprint, found.Patient)) return true;
        if (_ownerByFingerprint[fingerprint] is var owner && owner != found.Patient)
            throw new BadInputException($"{place}: {found.Patient} has the very same movement as {owner}. Remove one.");
        return false;
    }
}
