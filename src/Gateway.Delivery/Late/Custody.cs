using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Delivery.Storage;
using Gateway.Motion;

namespace Gateway.Delivery.Late;

/// <summary>The time for which one of the journal's streams was measured live.</summary>
/// <param name="Stream">Its name.</param>
/// <param name="Patient">Null once they have been erased: the time was still somebody's.</param>
/// <param name="FromUtc">The start of its first minute.</param>
/// <param name="UntilUtc">The end of its last.</param>
internal sealed record Tenure(string Stream, string? Patient, DateTime FromUtc, DateTime UntilUtc)
{
    public static List<Tenure> AllIn(JournalFile file) =>
    [
        .. from stream in JournalStream.ReadAll(file)
           from first in stream.LiveMinutesUtc(file, newestFirst: false).Take(1).ToList()
           let last = stream.LiveMinutesUtc(file, newestFirst: true).First()
           select new Tenure(stream.Name, stream.Owner.Patient, first, last.AddMinutes(1)),
    ];
}

/// <summary>Since when a logging sensor has been configured for a site of the present patient.</summary>
/// <param name="Site">Where it is worn.</param>
/// <param name="Sensor">Its address, port or serial number.</param>
/// <param name="SinceUtc">Null until the clock is sure.</param>
internal sealed record Assignment(string Site, string Sensor, DateTime? SinceUtc);

/// <summary>
/// Whose the gateway and its sensors have been, by which late samples are kept from the wrong patient. It lies beside the
/// journal, so that it outlasts retention, damage and erasure.
/// </summary>
internal sealed record Custody(int Version, string? Patient, Assignment[] Assignments, Tenure[] Tenures)
{
    private const int NewestVersion = 1;

    /// <summary>
    /// One that is damaged counts as absent: the tenures come back from the journal, and sensors are assigned anew.
    /// </summary>
    public static Custody Load(DataDirectory directory)
    {
        try
        {
            using var json = JsonDocument.Parse(File.ReadAllBytes(directory.Custody));
            if (json.RootElement.GetProperty("version").GetInt32() > NewestVersion)
                throw new BadInputException($"{directory.Custody} was written by a newer release. Update rehab-gateway.");
            return json.Deserialize(CustodyJson.Default.Custody)!;
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException or JsonException
            or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return new(NewestVersion, null, [], []);
        }
    }

    /// <summary>Takes a patient's id out, and leaves when the gateway was theirs.</summary>
    public static void Forget(DataDirectory directory, string patientId, IEnumerable<Tenure> journalled)
    {
        using var owner = DirectoryOwner.Become(directory);
        var known = Load(directory).With(journalled);
        if (known.Patient == patientId) known = known with { Patient = null, Assignments = [] };
        Tenure Unnamed(Tenure tenure) => tenure.Patient == patientId ? tenure with { Patient = null } : tenure;
        (known with { Tenures = [.. known.Tenures.Select(Unnamed)] }).Save(directory);
    }

    public void Save(DataDirectory directory)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(this, CustodyJson.Default.Custody);
        if (!File.Exists(directory.Custody) || !File.ReadAllBytes(directory.Custody).SequenceEqual(json))
            DurableFiles.Replace(directory.Custody, json);
    }

    /// <summary>Retention takes a stream's first minutes, so a tenure keeps the start that it was first known by.</summary>
    public Custody With(IEnumerable<Tenure> journalled) => this with
    {
        Tenures = [.. Tenures.Concat(journalled).GroupBy(tenure => tenure.Stream)
            .Select(same => same.First() with { UntilUtc = same.Last().UntilUtc })],
    };

    /// <summary>A sensor that is new to the patient or to its site begins afresh.</summary>
    public Custody Assigning(string patientId, IEnumerable<(Site Site, string Sensor)> sensors) => this with
    {
        Patient = patientId,
        Assignments =
            [.. sensors.Select(one => new Assignment(one.Site.Name(), one.Sensor, SinceUtc(patientId, one.Site, one.Sensor)))],
    };

    /// <summary>Dates the assignments that were made while the clock was unsure.</summary>
    public Custody Dated(DateTime startedUtc) =>
        this with { Assignments = [.. Assignments.Select(one => one with { SinceUtc = one.SinceUtc ?? startedUtc })] };

    public DateTime? SinceUtc(string patientId, Site site, string sensor) => Patient == patientId
        ? Assignments.FirstOrDefault(one => (one.Site, one.Sensor) == (site.Name(), sensor))?.SinceUtc
        : null;

    /// <summary>When the gateway was someone else's. A wrong clock cannot make a tenure outlast the start of the next.</summary>
    public List<(DateTime FromUtc, DateTime UntilUtc)> OthersThan(string patientId) =>
    [
        .. Tenures.Index().Where(one => one.Item.Patient != patientId).Select(one => (
            one.Item.FromUtc,
            Tenures.Skip(one.Index + 1).Select(next => next.FromUtc).Where(utc => utc > one.Item.FromUtc)
                .Append(one.Item.UntilUtc).Min())),
    ];
}

[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web, RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(Custody))]
internal sealed partial class CustodyJson : JsonSerializerContext;
