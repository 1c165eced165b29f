using System.Text.Json;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.Assessments;

/// <summary>An <c>assessment</c> record that was read from a file.</summary>
internal sealed record FiledAssessment(string Patient, DateTime Time, bool Simulated, Assessment Data);

internal static class AssessmentFiles
{
    /// <summary>
    /// The assessments in record files and folders, oldest first and otherwise in the order given. Each comes once.
    /// </summary>
    public static List<FiledAssessment> Read(IReadOnlyList<string> paths)
    {
        List<FiledAssessment> assessments =
        [
            .. RecordFiles.ReadWithPlaces(paths)
                .Where(found => found.Record.Kind == RecordKinds.Assessment)
                .Select(found => Parse(found.Record, found.Path, found.Line))
                .DistinctBy(found => (found.Patient, found.Data.Id, found.Data.Side, found.Data.DurationS))
                .OrderBy(found => found.Time),
        ];
        return assessments.Count > 0
            ? assessments
            : throw new BadInputException(
                $"{string.Join(", ", paths)}: no assessment record. Use export, or analyze with --task.");
    }

    private static FiledAssessment Parse(RecordEnvelope record, string path, int line)
    {
        try
        {
            var data = record.Data.Deserialize(AssessmentJson.Default.Assessment) ?? throw new JsonException("It is null.");
            if (!Ids.IsValid(record.Patient) || !Ids.IsValid(data.Task) || Sites.ParseSide(data.Side) is null)
                throw new JsonException("Its patient, task or side is not valid.");
            if (data.Measures.Any(measure => !Ids.IsValid(measure.Key) || measure.Value is not { Mean: > -1e9 and < 1e9 }))
                throw new JsonException("One of its measures is not valid.");

            if (data.FreeMovement?.Features?.Any(feature => !Ids.IsValid(feature.Key) || !double.IsFinite(feature.Value)) == true)
                throw new JsonException("One of its features is not valid.");

            // The elements are large, and of no use to those who read assessments for their measures.
            var movement = data.FreeMovement is { } free ? free with { Elements = null, Benchmarks = null } : null;
            return new(record.Patient, record.Time, record.Simulated, data with { FreeMovement = movement });
        }
        catch (JsonException fault)
        {
            throw new BadInputException(
                $"{path} line {line}: the assessment is damaged. Export it again. {fault.Message}", fault);
        }
    }
}
