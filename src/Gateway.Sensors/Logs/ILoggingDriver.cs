using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Logs;

/// <summary>
/// The commands of a sensor that logs on board, over one connection. They are called one at a time, and its stream may be
/// started and stopped between them any number of times.
/// </summary>
internal interface ILoggingDriver : ISensorDriver
{
    /// <summary>The sensor needs this connection ended, and another made.</summary>
    bool NeedsNewLink => false;

    /// <summary>Begins the conversation and leaves the sensor quiet. Returns its serial number, if it gives one.</summary>
    Task<string?> OpenAsync(CancellationToken cancel);

    /// <summary>Starts the log unless it is running, ties the sensor's clock to ours, and notes how the log stands.</summary>
    Task KeepLoggingAsync(LogKeeper log, CancellationToken cancel);

    /// <summary>
    /// Stores what the sensor has logged, and frees its memory of what is stored. It returns as soon as it can once
    /// <see cref="LogKeeper.MustYield"/>. False if there is more to fetch.
    /// </summary>
    Task<bool> FetchAsync(LogKeeper log, CancellationToken cancel);
}
