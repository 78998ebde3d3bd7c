// The cases share one server, since starting it costs more than most of them. Those for resources need it empty.
import './resources.cases.js';
import './messages.cases.js';
