namespace Gateway.Motion.Submovements;

/// <summary>A submovement: the wrist's velocity along one axis, from one zero crossing to the next (Oubre 2020).</summary>
/// <param name="Axis">The axis.</param>
/// <param name="Direction">1 along the axis, −1 against it.</param>
/// <param name="StartS">In sample time.</param>
/// <param name="EndS">In sample time.</param>
/// <param name="DistanceM">Always positive.</param>
/// <param name="PeakSpeedMps">Along the axis.</param>
/// <param name="Shape">What is left when its size and duration are taken out.</param>
internal readonly record struct Element(
    ElementAxis Axis, int Direction, double StartS, double EndS, double DistanceM, double PeakSpeedMps, ElementShape Shape)
{
    public double DurationS => EndS - StartS;

    public double MeanSpeedMps => DistanceM / DurationS;
}
