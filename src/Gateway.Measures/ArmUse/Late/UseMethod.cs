using Gateway.Learning.ArmUse;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.ArmUse.Late;

/// <summary>What decides whether an arm is in use. A day that is measured by two methods is not valid.</summary>
/// <param name="Measure">One of <see cref="UseMeasures"/>.</param>
/// <param name="Model">Null for the shipped one, and for a measure that has none.</param>
/// <param name="AffectedSide">Null if none is stated.</param>
internal sealed record UseMethod(string Measure, UseModel? Model, Side? AffectedSide)
{
    /// <summary>The one that is configured.</summary>
    public static UseMethod Of(MeasureContext context)
    {
        var use = context.Settings.ArmUse;
        return new(use.Measure, use.Measure == UseMeasures.Learned ? use.Model : null, context.Patient.AffectedSide);
    }

    /// <summary>The one that a record names. Null if its measure or its model is not at hand.</summary>
    public static UseMethod? Named(string measure, string? modelId, string? affectedSide, MeasureContext context)
    {
        var (method, own) = (new UseMethod(measure, null, Sites.ParseSide(affectedSide ?? "")), context.Settings.ArmUse.Model);
        if (measure != UseMeasures.Learned) return UseMeasures.All.Contains(measure) ? method : null;
        if (own is not null && own.Id == modelId) return method with { Model = own };
        return modelId == UseModel.Shipped.Id ? method : null;
    }

    public MeasureContext ApplyTo(MeasureContext context) => context with
    {
        Patient = context.Patient with { AffectedSide = AffectedSide },
        Settings = context.Settings with { ArmUse = context.Settings.ArmUse with { Measure = Measure, Model = Model } },
    };
}
