// Makes the calls that it reads, one a line, with Svix's Go package. svix-sdk.ts describes the lines.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"net/url"
	"os"
	"reflect"
	"strings"

	svix "github.com/svix/svix-webhooks/go"
)

type request struct {
	Token string
	Call  string
	Args  []json.RawMessage
}

func exported(name string) string {
	return strings.ToUpper(name[:1]) + name[1:]
}

func makeCall(server *url.URL, asked request) (any, error) {
	client, err := svix.New(asked.Token, &svix.SvixOptions{ServerUrl: server})
	if err != nil {
		return nil, err
	}
	group, name, _ := strings.Cut(asked.Call, ".")
	method := reflect.ValueOf(client).Elem().FieldByName(exported(group)).MethodByName(exported(name))

	args := []reflect.Value{reflect.ValueOf(context.Background())}
	for index := range method.Type().NumIn() - 1 {
		// Options that are not given stay nil.
		arg := reflect.New(method.Type().In(index + 1))
		if index < len(asked.Args) {
			if err := json.Unmarshal(asked.Args[index], arg.Interface()); err != nil {
				return nil, err
			}
		}
		args = append(args, arg.Elem())
	}
	results := method.Call(args)
	if err, failed := results[len(results)-1].Interface().(error); failed {
		return nil, err
	}
	return results[0].Interface(), nil
}

func main() {
	server, err := url.Parse(os.Getenv("SERVER_URL"))
	if err != nil {
		panic(err)
	}
	input, output := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var asked request
		if input.Decode(&asked) != nil {
			return
		}
		result, err := makeCall(server, asked)
		answer := map[string]any{"result": result}
		if refusal, isRefusal := errors.AsType[*svix.Error](err); isRefusal {
			answer = map[string]any{"error": string(refusal.Body()), "status": refusal.Status()}
		} else if err != nil {
			answer = map[string]any{"error": err.Error()}
		}
		if err := output.Encode(answer); err != nil {
			panic(err)
		}
	}
}
