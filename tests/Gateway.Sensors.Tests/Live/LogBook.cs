using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Gateway.Sensors.Tests.Live;

/// <summary>All that has been logged through it, in order.</summary>
internal sealed class LogBook : ConcurrentQueue<(int Id, string Text)>, ILoggerFactory, ILogger
{
    ILogger ILoggerFactory.CreateLogger(string categoryName) => this;

    void ILoggerFactory.AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    void IDisposable.Dispose()
    {
    }

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(
        LogLevel level, EventId id, TState state, Exception? cause, Func<TState, Exception?, string> format) =>
        Enqueue((id.Id, $"{format(state, cause)} {cause}"));
}
