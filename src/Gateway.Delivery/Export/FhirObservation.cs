using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Gateway.Delivery.Storage;
using Gateway.Messages;

namespace Gateway.Delivery.Export;

/// <summary>
/// A record as a FHIR R4 Observation, with one component for each field. The codes are our own: borrowing those of a
/// clinical test would claim that this is that test.
/// </summary>
internal static class FhirObservation
{
    public const string UsualPatientSystem = Ours + "patient";

    private const string Ours = "urn:rehab-gateway:", Hl7 = "http://terminology.hl7.org/CodeSystem/";
    private const string UnsureNote = "The gateway's clock may have been wrong.";

    /// <summary>A revised day takes the place of its first revision, under the same id.</summary>
    public static JsonObject Of(StoredRecord stored, string patientSystem)
    {
        var record = stored.Envelope();
        var name = stored.Revises ?? DayRevisions.NameOf(record);
        var fields = RecordFields.Of(record.Data).ToList();
        var components = fields.Select(field => Component(record.Kind, field)).OfType<JsonNode>().ToArray();
        var isInvalid = fields.Exists(field => field is { Path: "valid", Value.ValueKind: JsonValueKind.False });
        var awaitsLog = record.Data.TryGetProperty("awaitedSites", out var sites) && sites.ValueKind == JsonValueKind.Array;
        return WithoutNulls(new()
        {
            ["resourceType"] = "Observation",
            ["id"] = IdOf(name).ToString(),
            ["meta"] = Meta(record),
            ["identifier"] = new JsonArray(Identifier(Ours + "record", name)),

            // A reader who knows nothing of our fields must still not chart an invalid repetition or day.
            ["status"] = isInvalid ? "cancelled" : awaitsLog ? "preliminary" : stored.Revises is null ? "final" : "amended",
            ["category"] =
                record.Kind == RecordKinds.Alert ? null : new JsonArray(Concept(Hl7 + "observation-category", "activity")),
            ["code"] = Concept(Ours + "kind", record.Kind),
            ["subject"] = new JsonObject { ["type"] = "Patient", ["identifier"] = Identifier(patientSystem, record.Patient) },
            ["effectiveDateTime"] = record.Time,
            ["note"] = record.TimeUnsure ? new JsonArray(new JsonObject { ["text"] = UnsureNote }) : null,
            ["component"] = components.Length > 0 ? new JsonArray(components) : null,
        });
    }

    /// <summary>
    /// A version 8 UUID made from the stream and number, so that importing twice does not give two observations.
    /// </summary>
    private static Guid IdOf(string name)
    {
        var bytes = SHA256.HashData(Encoding.UTF8.GetBytes(name)).AsSpan(0, 16);
        (bytes[6], bytes[8]) = ((byte)(bytes[6] & 0x0F | 0x80), (byte)(bytes[8] & 0x3F | 0x80));
        return new Guid(bytes, bigEndian: true);
    }

    private static JsonObject? Meta(RecordEnvelope record) => !record.Simulated && !record.TimeUnsure ? null : WithoutNulls(new()
    {
        ["security"] = record.Simulated ? new JsonArray(Coding(Hl7 + "v3-ActReason", "HTEST")) : null,
        ["tag"] = record.TimeUnsure ? new JsonArray(Coding(Ours + "tag", "time-unsure")) : null,
    });

    /// <summary>Null for an empty text or list, which FHIR forbids.</summary>
    private static JsonObject? Component(string kind, RecordField field)
    {
        var (name, value) = field.Value.ValueKind switch
        {
            JsonValueKind.Null => ("dataAbsentReason", Concept(Hl7 + "data-absent-reason", "unknown")),
            JsonValueKind.Number => ("valueQuantity", Quantity(field)),
            JsonValueKind.True or JsonValueKind.False => ("valueBoolean", field.Value.GetBoolean()),
            _ => ("valueString", string.IsNullOrWhiteSpace(field.Text) ? null : (JsonNode)field.Text),
        };
        return value is null ? null : new() { ["code"] = Concept(Ours + "field", $"{kind}.{field.Path}"), [name] = value };
    }

    private static JsonObject Quantity(RecordField field) => new()
    {
        ["value"] = JsonValue.Create(field.Value),
        ["unit"] = Ucum.Of(field.Path),
        ["system"] = "http://unitsofmeasure.org",
        ["code"] = Ucum.Of(field.Path),
    };

    private static JsonObject Identifier(string system, string value) => new() { ["system"] = system, ["value"] = value };

    private static JsonObject Coding(string system, string code) => new() { ["system"] = system, ["code"] = code };

    private static JsonObject Concept(string system, string code) => new() { ["coding"] = new JsonArray(Coding(system, code)) };

    private static JsonObject WithoutNulls(JsonObject json)
    {
        foreach (var name in json.Where(field => field.Value is null).Select(field => field.Key).ToList()) json.Remove(name);
        return json;
    }
}
