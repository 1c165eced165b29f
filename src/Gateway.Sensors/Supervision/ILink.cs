namespace Gateway.Sensors.Supervision;

/// <summary>
/// One connection to one sensor. Its methods throw <see cref="SensorFault"/>. Disposal ends it and never throws.
/// </summary>
internal interface ILink : IAsyncDisposable
{
    /// <summary>Completes, with the reason, when the link breaks.</summary>
    Task<SensorFault> Broken { get; }
}

/// <summary>One vendor's commands, over one connection.</summary>
internal interface ISensorDriver
{
    /// <summary>
    /// Sets the sensor up, reads its settings back and starts it streaming into its <see cref="SensorSession"/>.
    /// </summary>
    Task StartAsync(CancellationToken cancel);

    /// <summary>Asks for what the sensor does not send unasked, such as its battery level.</summary>
    Task PollAsync(CancellationToken cancel) => Task.CompletedTask;

    /// <summary>Stops the stream, for a sensor that would go on draining its battery.</summary>
    Task StopAsync(CancellationToken cancel) => Task.CompletedTask;
}
