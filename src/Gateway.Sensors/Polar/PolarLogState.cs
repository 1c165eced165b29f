namespace Gateway.Sensors.Polar;

/// <summary>Where the fetching of a Polar's recordings stands.</summary>
internal sealed class PolarLogState
{
    /// <summary>It has been told to record by itself whenever it is switched on or leaves its charger.</summary>
    public bool StartsByItself { get; set; }

    /// <summary>When the recording was last cut, while what came before is still to be fetched.</summary>
    public PolarCut? Cut { get; set; }
}

/// <summary>The moment between two recordings, by the clock that names their folders and in UTC.</summary>
internal sealed record PolarCut(double CalendarS, double UtcS);
