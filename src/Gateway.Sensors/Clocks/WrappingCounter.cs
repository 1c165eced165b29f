namespace Gateway.Sensors.Clocks;

/// <summary>Undoes the wraps of a sensor's timestamp or counter. A step of more than half a turn is a step back.</summary>
internal sealed class WrappingCounter(long modulus)
{
    private long? _total;

    /// <summary>The step that a reading would be from the one before; null for the first.</summary>
    public long? StepTo(long reading) => _total is { } total
        ? ((reading - total + modulus / 2) % modulus + modulus) % modulus - modulus / 2
        : null;

    public long Unwrap(long reading) => (_total = _total + StepTo(reading) ?? reading).Value;
}
