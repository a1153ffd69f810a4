namespace PointMass.Language;

/// <summary>Reads the blocks and statements of a BUGS model, in the dialects of JAGS, NIMBLE and WinBUGS.</summary>
internal sealed class Parser
{
    /// <summary>The longest model file, in characters.</summary>
    public const int MaxLength = 4_000_000;

    public const int MaxLoopDepth = 50;

    private readonly Lexer lexer;
    private readonly ExpressionParser expressions;

    private Parser(Lexer lexer) => (this.lexer, expressions) = (lexer, new ExpressionParser(lexer));

    /// <summary>Reads a BUGS file, or the one model inside an R script or an R Markdown document.</summary>
    /// <exception cref="InputException">The text is not a model.</exception>
    public static ModelSyntax Parse(string text, string fileName)
    {
        if (text.Length > MaxLength)
        {
            throw new InputException($"{fileName}:1:1: the file has more than 4,000,000 characters, the limit for a model. "
                + "Give the model first and the data after it.");
        }

        var file = new SourceFile(fileName, text);
        var functions = WrittenFunctions.In(file);
        var model = ModelLocator.Find(file, functions.BlankedOut(text));
        var parser = new Parser(new Lexer(file, model));
        var syntax = model.IsBareBlock ? new ModelSyntax(new Place(file, model.Start), [], [], parser.Block(0)) : parser.Blocks();
        return syntax with
        {
            LooseRanges = parser.expressions.LooseRanges,
            Vocabulary = new Vocabulary { IsNimble = model.IsNimble, Written = functions },
        };
    }

    private ModelSyntax Blocks()
    {
        var start = lexer.Peek().Place;
        var declarations = new List<ReferenceSyntax>();
        StatementSyntax[]? data = null, model = null;
        while (model is null || lexer.Peek().Kind != TokenKind.End)
        {
            var keyword = lexer.Peek();
            if (lexer.Accept("var"))
            {
                do
                {
                    declarations.Add(expressions.Reference(lexer.ExpectName("the name of a variable")));
                }
                while (lexer.Accept(","));
            }
            else if (data is null && lexer.Accept("data"))
            {
                data = Block(0);
            }
            else if (model is null && lexer.Accept("model"))
            {
                lexer.Accept(";");
                (start, model) = (keyword.Place, Block(0));
            }
            else
            {
                throw keyword.Place.Error((model, keyword.Text) switch
                {
                    (null, _) => $"expected 'model {{', but found {keyword}. A model file holds model {{ ... }}, or is an R "
                        + "script or R Markdown file with the model in nimbleCode({ ... }), in function() { ... } "
                        + "or in one string.",
                    (_, "model" or "data") => $"a file may hold only one {keyword.Text} block.",
                    (_, "list") => "data and starting values cannot follow the model. Move each list to a file of its own.",
                    _ => $"found {keyword} after the end of the model. Look for a '}}' too many above it.",
                });
            }

            lexer.Accept(";");
        }

        return new ModelSyntax(start, [.. declarations], data ?? [], model);
    }

    private StatementSyntax[] Block(int depth)
    {
        var open = lexer.Expect("{", "to open the block");
        var statements = new List<StatementSyntax>();
        while (!lexer.Accept("}"))
        {
            if (lexer.Peek().Kind == TokenKind.End)
            {
                throw open.Place.Error("this '{' is never closed. A '}' is missing somewhere after it.");
            }

            if (!lexer.Accept(";"))
            {
                statements.AddRange(Statement(depth));
            }
        }

        return [.. statements];
    }

    /// <summary>One statement as written, which is two if it is an <c>if</c> with an <c>else</c>.</summary>
    private StatementSyntax[] Statement(int depth)
    {
        var name = lexer.ExpectName("a statement, such as x ~ dnorm(0, 1)");
        if (name.Text is not ("for" or "if" or "while") || !lexer.Accept("("))
        {
            return [Relation(name)];
        }

        return depth >= MaxLoopDepth ? throw name.Place.Error($"loops nest more than {MaxLoopDepth} deep, which is the limit.")
            : name.Text == "for" ? [Loop(name.Place, depth + 1)]
            : name.Text == "if" ? Branches(name.Place, depth + 1)
            : throw name.Place.Error("'while' is not supported. Use a for loop over a fixed range.");
    }

    private StatementSyntax[] Body(int depth) => lexer.At("{") ? Block(depth) : Statement(depth);

    private StatementSyntax[] Branches(Place place, int depth)
    {
        var condition = expressions.Expression();
        lexer.Expect(")", "after the condition");
        var then = LoopSyntax.Branch(place, condition, Body(depth));
        var keyword = lexer.Peek();
        return lexer.Accept("else")
            ? [then, LoopSyntax.Branch(keyword.Place, new OperatorSyntax(condition.Place, "!", [condition]), Body(depth))]
            : [then];
    }

    private RelationSyntax Relation(Token name)
    {
        Token? link = lexer.Accept("(") ? name : null;
        var target = expressions.Reference(link is null ? name : lexer.ExpectName($"a variable inside {name.Text}()"));
        if (link is not null)
        {
            lexer.Expect(")", $"to close the link function {name.Text}()");
        }

        if (lexer.Accept("<-") || lexer.Accept("="))
        {
            return new DeterministicSyntax(target, link, expressions.Expression());
        }

        if (!lexer.Accept("~"))
        {
            throw lexer.Unexpected($"'~' or '<-' after '{target.Name}'");
        }

        return link is null
            ? Stochastic(target)
            : throw name.Place.Error("a link function left of '~' is not supported. "
                + $"Give the law to a new variable z, and write {name.Text}({target.Name}) <- z.");
    }

    private LoopSyntax Loop(Place place, int depth)
    {
        string counter = lexer.ExpectName("the name of the loop's counter").Text;
        lexer.Expect("in", "after the loop's counter");
        var values = expressions.Expression();
        lexer.Expect(")", "after the loop's range");
        return new LoopSyntax(place, counter, values, Body(depth));
    }

    private StochasticSyntax Stochastic(ReferenceSyntax target)
    {
        // NIMBLE writes T(law(...), lower, upper).
        Token? wrapper = AtBounds(0) ? lexer.Next() : null;
        if (wrapper is not null)
        {
            lexer.Next();
        }

        var law = expressions.Call(lexer.ExpectName("a law, such as dnorm(0, 1)"));
        if (wrapper is { } keyword)
        {
            lexer.Expect(",", "before the lower bound");
            return new StochasticSyntax(target, law, Bounds(keyword));
        }

        // R code cannot put T(,) straight after a call, so it has one of these in between.
        if ((lexer.At(";") || lexer.At("%_%")) && AtBounds(1))
        {
            lexer.Next();
        }

        if (lexer.At("C") && lexer.At("(", 1))
        {
            throw lexer.Peek().Place.Error("censoring with C(,) is not supported. Use dinterval.");
        }

        if (!AtBounds(0))
        {
            return new StochasticSyntax(target, law, null);
        }

        keyword = lexer.Next();
        lexer.Next();
        return new StochasticSyntax(target, law, Bounds(keyword));
    }

    private bool AtBounds(int skip) => (lexer.At("T", skip) || lexer.At("I", skip)) && lexer.At("(", skip + 1);

    private BoundsSyntax Bounds(Token keyword)
    {
        var lower = expressions.Optional();
        lexer.Expect(",", $"between the bounds of {keyword.Text}(lower, upper)");
        var upper = expressions.Optional();
        lexer.Expect(")", "after the upper bound");
        return new BoundsSyntax(keyword.Place, keyword.Text == "I", lower, upper);
    }
}
