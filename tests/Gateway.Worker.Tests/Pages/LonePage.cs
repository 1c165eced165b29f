using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Gateway.Measures;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Patient;
using Gateway.Pipeline.Commands;
using Gateway.Pipeline.Results;

namespace Gateway.Worker.Tests.Pages;

/// <summary>The patient's page with no pipeline behind it, so that a test can put it in any state.</summary>
internal sealed class LonePage : IResultSink, IHistory, IAsyncDisposable
{
    /// <summary>Already Friday the 20th in Stockholm.</summary>
    public static readonly DateTime Now = new(2026, 3, 19, 23, 30, 0, DateTimeKind.Utc);

    private static readonly TaskDefinition ClinicsOwnTask = new()
    {
        Id = "own",
        Name = "<b>Comb</b>",
        Instruction = "Comb your hair.",
        Movement = TaskMovements.OutAndBack,
        Repetitions = 3,
    };

    private readonly Dictionary<string, byte[]> _kept = [];
    private PatientPageHost? _host;
    private MeasureContext? _context;

    public TempDirectory Folder { get; } = new();

    public WebSettings Settings { get; init; } = new() { Url = new("http://127.0.0.1:0") };

    public List<RecordEnvelope> Past { get; } = [];

    public Site[] LoggerOnlySites { get; init; } = [];

    public string Url { get; private set; } = "";

    /// <summary>Starts it, or starts it again with only what was kept.</summary>
    public async Task StartAsync(string patient = "p-0042")
    {
        if (_host is not null) await _host.DisposeAsync();
        _context = new([Site.WristLeft, Site.WristRight, Site.UpperArmLeft, Site.Sternum], this)
        {
            Patient = new()
            {
                Id = patient,
                AffectedSide = Side.Left,
                TimeZone = TimeZoneInfo.FindSystemTimeZoneById("Europe/Stockholm"),
            },
            Settings = new() { Assessments = new() { Tasks = new([ClinicsOwnTask]) } },
            History = this,
            IsSimulated = true,
            LoggerOnlySites = LoggerOnlySites,
        };
        _host = new(Settings, Folder.Path);
        _host.Attach(_context, () => Now);
        Url = (await _host.ListenAsync(CancellationToken.None))!;
        Show(new TaskList { Tasks = _context.Settings.Assessments.Tasks.All });
    }

    public void Show(object payload) => _host!.Add(new(ResultKind.Retained, "", payload, []));

    public void ShowSensor(string site, string state = SensorStates.Streaming, int batteryPercent = 80) =>
        Show(new SensorStatus { Site = site, Time = Now, State = state, BatteryPercent = batteryPercent });

    public Task<CommandOutcome> SendPlanAsync(string json)
    {
        var outcome = _context!.Commands.SubmitAsync("care-plan", JsonElement.Parse(json), CancellationToken.None);
        _context.Commands.RunWaiting();
        return outcome;
    }

    public static UseDay Day(int dayOfMarch, double? useMinutes, bool valid = true) => new()
    {
        Date = new(2026, 3, dayOfMarch),
        TimeZone = "Europe/Stockholm",
        Valid = valid,
        Measure = UseMeasures.Gmac2024,
        Left = new() { UseMinutes = useMinutes, MeasuredMinutes = useMinutes is null ? 0 : 600 },
    };

    public void Add(Result result) => _kept[result.Name] = result.Json;

    public IEnumerable<RecordEnvelope> Records(string kind, DateTime sinceUtc) => Past.Where(record => record.Kind == kind);

    public T? Kept<T>(string name, JsonTypeInfo<T> json) where T : class =>
        _kept.TryGetValue(name, out var kept) ? JsonSerializer.Deserialize(kept, json) : null;

    public async ValueTask DisposeAsync()
    {
        if (_host is not null) await _host.DisposeAsync();
        Folder.Dispose();
    }
}
