namespace Gateway.Accuracy;

/// <summary>One section of the accuracy page. Every class that implements this is found and run.</summary>
internal interface IAccuracyStudy
{
    /// <summary>The section's place on the page, lowest first.</summary>
    int Order { get; }

    string Title { get; }

    /// <summary>Measures, and returns the section's Markdown: the data, the method and the figures.</summary>
    Task<string> ReportAsync();
}
