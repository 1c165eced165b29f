using System.Text;
using Gateway.Delivery.Storage;

namespace Gateway.Delivery.Export;

/// <summary>A way to write records out. Each streams, and returns how many it wrote.</summary>
internal sealed record ExportFormat(string Name, string Extension, Func<IEnumerable<StoredRecord>, TextWriter, long> Write)
{
    /// <summary>The default comes first.</summary>
    public static IReadOnlyList<ExportFormat> All { get; } =
    [
        new("jsonl", ".jsonl",
            (records, output) => Lines(records.Select(record => Encoding.UTF8.GetString(record.Json)), output)),
        new("csv", ".csv", CsvExport.Write),
        new("fhir", ".json", FhirBundle),
        new("fhir-ndjson", ".ndjson", (records, output) =>
            Lines(records.Select(record => FhirObservation.Of(record.Envelope()).ToJsonString()), output)),
    ];

    private static long Lines(IEnumerable<string> lines, TextWriter output)
    {
        long count = 0;
        foreach (var line in lines)
        {
            output.WriteLine(line);
            count++;
        }

        return count;
    }

    private static long FhirBundle(IEnumerable<StoredRecord> records, TextWriter output)
    {
        // FHIR forbids an empty list, so the first entry opens it.
        output.WriteLine("{\"resourceType\":\"Bundle\",\"type\":\"collection\"");
        var entries = records.Select(stored => FhirObservation.Of(stored.Envelope()))
            .Select(resource => $$"""{"fullUrl":"urn:uuid:{{resource["id"]}}","resource":{{resource.ToJsonString()}}}""");
        var count = Lines(entries.Select((entry, index) => (index == 0 ? ",\"entry\":[" : ",") + entry), output);
        output.WriteLine(count > 0 ? "]}" : "}");
        return count;
    }
}
