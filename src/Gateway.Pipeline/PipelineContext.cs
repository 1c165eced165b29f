using System.Text.Json.Serialization.Metadata;
using Gateway.Motion;
using Gateway.Pipeline.Commands;
using Gateway.Pipeline.Fusion;
using Gateway.Pipeline.Late;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Time;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Gateway.Pipeline;

/// <summary>What the stages and measures are given. The defaults suit a recording that is analysed on its own.</summary>
/// <param name="Sites">The sites that have a sensor.</param>
/// <param name="Results">Where results go.</param>
internal abstract record PipelineContext(IReadOnlyList<Site> Sites, IResultSink Results)
{
    public PatientSettings Patient { get; init; } = new();
    public Mountings Mountings { get; init; } = new();
    public SensorCalibrations Calibrations { get; init; } = new();
    public ITimeline Timeline { get; init; } = new RecordingTimeline(null);
    public IHistory History { get; init; } = new NoHistory();
    public CommandDispatcher Commands { get; init; } = new();
    public ILoggerFactory Logs { get; init; } = NullLoggerFactory.Instance;

    public abstract OrientationSettings Orientation { get; }

    /// <summary>Null unless traces were asked for.</summary>
    public Traces? Traces { get; init; }

    /// <summary>The task that the whole of a recording holds. Null when live, where tasks start by command.</summary>
    public string? RecordedTask { get; init; }

    /// <summary>The folder for this patient's own files, erased with the patient's records. Null for a recording.</summary>
    public string? PatientDirectory { get; init; }

    /// <summary>Samples arrive in real time, so slow work belongs on another thread.</summary>
    public bool IsLive { get; init; }

    /// <summary>Samples come from the inbox, in a run of their own beside the live one.</summary>
    public bool IsLate { get; init; }

    /// <summary>False saves the orientation filters' work, where no measure reads them.</summary>
    public bool NeedsOrientation { get; init; } = true;

    /// <summary>The person is simulated.</summary>
    public bool IsSimulated { get; init; }

    /// <summary>The latest battery reading of a site's sensor.</summary>
    public Func<Site, int?> BatteryPercent { get; init; } = _ => null;

    /// <summary>How far a site's log has been worked off. Null for a sensor that keeps none. Any thread may ask.</summary>
    public Func<Site, LogStanding?> LogOf { get; init; } = _ => null;

    /// <summary>Keeps a value that builds on the one read at the start, unless that could not be read.</summary>
    public void KeepAmended<T>(string name, T value, JsonTypeInfo<T> json) where T : class
    {
        if (History.IsComplete) Results.Keep(name, value, json);
    }
}
