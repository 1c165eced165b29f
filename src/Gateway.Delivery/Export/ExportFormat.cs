using System.Text;
using System.Text.Json.Nodes;
using Gateway.Delivery.Storage;

namespace Gateway.Delivery.Export;

/// <param name="Output">Where the text goes.</param>
/// <param name="PatientSystem">For FHIR: the namespace of this site's patient ids.</param>
internal sealed record ExportTarget(TextWriter Output, string PatientSystem = FhirObservation.UsualPatientSystem);

/// <summary>A way to write records out. Each streams, and returns how many it wrote.</summary>
internal sealed record ExportFormat(string Name, string Extension, Func<IEnumerable<StoredRecord>, ExportTarget, long> Write)
{
    /// <summary>The default comes first.</summary>
    public static IReadOnlyList<ExportFormat> All { get; } =
    [
        new("jsonl", ".jsonl", (records, to) => Lines(records.Select(record => Encoding.UTF8.GetString(record.Json)), to.Output)),
        new("csv", ".csv", (records, to) => CsvExport.Write(records, to.Output)),
        new("fhir", ".json", (records, to) => FhirBundle(records, to, isTransaction: false)),
        new("fhir-transaction", ".json", (records, to) => FhirBundle(records, to, isTransaction: true)),
        new("fhir-ndjson", ".ndjson", (records, to) =>
            Lines(records.Select(record => FhirObservation.Of(record, to.PatientSystem).ToJsonString()), to.Output)),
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

    /// <summary>A server carries out only a transaction. PUT makes a second import replace the first.</summary>
    private static long FhirBundle(IEnumerable<StoredRecord> records, ExportTarget to, bool isTransaction)
    {
        string Entry(JsonObject resource)
        {
            var entry = new JsonObject { ["fullUrl"] = $"urn:uuid:{resource["id"]}", ["resource"] = resource };
            if (isTransaction)
                entry["request"] = new JsonObject { ["method"] = "PUT", ["url"] = $"Observation/{resource["id"]}" };
            return entry.ToJsonString();
        }

        // FHIR forbids an empty list, so the first entry opens it.
        to.Output.WriteLine($"{{\"resourceType\":\"Bundle\",\"type\":\"{(isTransaction ? "transaction" : "collection")}\"");
        var entries = records.Select(record => Entry(FhirObservation.Of(record, to.PatientSystem)));
        var count = Lines(entries.Select((entry, index) => (index == 0 ? ",\"entry\":[" : ",") + entry), to.Output);
        to.Output.WriteLine(count > 0 ? "]}" : "}");
        return count;
    }
}
