namespace Gateway.Motion;

/// <summary>Factors to SI, for use once at the edge.</summary>
internal static class Units
{
    /// <summary>Standard gravity: one g.</summary>
    public const double GravityMps2 = 9.80665;

    public const double RadPerDeg = Math.PI / 180;
    public const double DegPerRad = 180 / Math.PI;
}
