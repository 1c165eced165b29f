namespace Gateway.Motion.Orientation;

internal enum OrientationMethod
{
    Default,
    Madgwick,
    Mahony,
}

internal static class OrientationFilters
{
    public static IOrientationFilter Create(OrientationMethod method) => throw new NotSupportedException($"Not built yet: {method}");
}
