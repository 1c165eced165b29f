using System.Globalization;

namespace Gateway.Measures;

internal static class Digits
{
    /// <summary>Rounds to four significant figures, for values that may be in any unit.</summary>
    public static double Four(double value) =>
        double.Parse(value.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
