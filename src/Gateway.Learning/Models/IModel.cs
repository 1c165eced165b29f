namespace Gateway.Learning.Models;

/// <summary>What every model file holds, whatever it predicts.</summary>
internal interface IModel
{
    /// <summary>The word after <c>train</c> that makes such a model.</summary>
    string Kind { get; }

    /// <summary>Counts from 1, for each kind on its own.</summary>
    int FormatVersion { get; }

    /// <summary>Names the model in every result that it gives.</summary>
    string Id { get; }

    /// <summary>It was fitted to simulated people, and says nothing about real ones.</summary>
    bool Simulated { get; }

    /// <summary>Why the model cannot be used, such as "its scaler has the wrong length"; null if it is sound.</summary>
    string? FindFault();
}
