using System.Text;
using Gateway.Clinic.Intake;

namespace Gateway.Clinic.Tests;

/// <summary>
/// Messages written by hand from the documented format, so that they share no code with the types that read them.
/// </summary>
internal static class Sample
{
    public const string Gateway = "home-1", Patient = "p-1";

    public static readonly DateTime Now = new(2026, 3, 20, 12, 0, 0, DateTimeKind.Utc);

    public static string Record(long seq, string kind, string data, string patient = Patient, string stream = "s1") => $$"""
        {"stream":"{{stream}}","seq":{{seq}},"kind":"{{kind}}","patient":"{{patient}}",
         "time":"2026-03-20T10:00:00Z","data":{{data}}}
        """;

    public static string Minute(long seq, string patient = Patient, string stream = "s1") =>
        Record(seq, "use-minute", """{"measure":"gmac2024","durationS":60}""", patient, stream);

    public static string Day(int daysAgo, double useMinutes, bool valid = true, double measuredMinutes = 700) => $$$"""
        {"date":"{{{Now.AddDays(-daysAgo):yyyy-MM-dd}}}","timeZone":"UTC","valid":{{{(valid ? "true" : "false")}}},
         "measure":"gmac2024","affectedSide":"left",
         "left":{"useMinutes":{{{useMinutes}}},"measuredMinutes":{{{measuredMinutes}}}}}
        """;

    public static string Assessment(string id) => $$$"""
        {"id":"{{{id}}}","task":"drinking","side":"left","outcome":"completed","durationS":30,"repetitions":0,
         "validRepetitions":0,"measures":{}}
        """;

    public static string Health(long lastSeq, long firstSeq = 1, long backlog = 0, string patient = Patient,
        string stream = "s1") => $$"""
        {"time":"2026-03-20T12:00:00Z","patient":"{{patient}}","stream":"{{stream}}","firstSeq":{{firstSeq}},
         "lastSeq":{{lastSeq}},"backlog":{{backlog}}}
        """;

    public static ReceivedMessage On(string topic, string payload, string gateway = Gateway) =>
        new(gateway, topic, Encoding.UTF8.GetBytes(payload));

    public static ReceivedMessage MinuteArrival(long seq, string patient = Patient, string gateway = Gateway) =>
        On("record/use-minute", Minute(seq, patient), gateway);

    public static ReceivedMessage DayArrival(long seq, string day, string patient = Patient, string gateway = Gateway) =>
        On("record/use-day", Record(seq, "use-day", day, patient), gateway);
}
