using Xunit;

namespace Gateway.Testing;

/// <summary>Waits for something to happen. The deadline only ends a hung test; it never measures speed.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Deadline = TimeSpan.FromSeconds(120);

    public static async Task True(Func<bool> condition, string what, Func<string>? evidence = null)
    {
        using var deadline = new CancellationTokenSource(Deadline);
        while (!condition())
        {
            if (deadline.IsCancellationRequested) Assert.Fail($"Gave up waiting for {what}.\n{evidence?.Invoke()}");
            await Task.Delay(25, CancellationToken.None);
        }
    }
}
