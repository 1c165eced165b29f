using Gateway.Motion;
using Gateway.Simulation.Devices;

namespace Gateway.Testing.Sensors;

/// <summary>Moves a simulated device in real time until disposed, whether or not anything listens to it.</summary>
internal sealed class Playing : IDisposable
{
    private readonly CancellationTokenSource _stop = new();

    public Playing(SimulatedDevice device, IEnumerable<ImuSample>? samples = null)
    {
        var cancel = _stop.Token;
        _ = Task.Run(() => device.PaceAsync(samples ?? Held(), () => Task.CompletedTask, TimeProvider.System, cancel), cancel);
    }

    /// <summary>A reading of 1 g with a different value on every axis, so that a swap, sign or scale shows.</summary>
    public static ImuSample Pose { get; } =
        new(0, new(2, -3, 9.12), new(0.5, -1, 0.25), new(20, -10, -40), SampleMarks.Gyroscope | SampleMarks.Magnetometer);

    /// <summary><see cref="Pose"/> for ever at 100 Hz, with a little noise, or as much shaking as the function gives.</summary>
    public static IEnumerable<ImuSample> Held(Func<double>? shakeMps2 = null) => Enumerable.Range(0, int.MaxValue).Select(index =>
        Pose with
        {
            TimeS = index / 100.0,
            AccelerationMps2 = Pose.AccelerationMps2
                + Vec3.UnitX * ((0.01 + (shakeMps2?.Invoke() ?? 0)) * Math.Sin(index * 0.31)),
        });

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
    }
}
