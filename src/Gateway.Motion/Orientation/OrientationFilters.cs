namespace Gateway.Motion.Orientation;

internal enum OrientationMethod
{
    Default,
    Madgwick,
    Mahony,
}

internal static class OrientationFilters
{
    public static IOrientationFilter Create(OrientationMethod method) => method switch
    {
        OrientationMethod.Madgwick => new MadgwickFilter(),
        OrientationMethod.Mahony => new MahonyFilter(),
        _ => new DefaultFilter(),
    };
}
